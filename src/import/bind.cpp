#include "src/import/bind.h"

#include <numeric>

#include "src/import/edge_groups.h"
#include "src/import/record_combiner.h"
#include "src/read/raw_cells.h"
#include "storage/util/parallel.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using namespace storage;

void add_labels(std::string_view labels, Record& record, Names& names) {
  for (const std::string_view label : split(labels, kLabelSeparator)) {
    if (!label.empty()) record.add_label(names.intern_name(label));
  }
}

void convert_rows(Facts& facts, FileKind kind, const detail::ImportData& data, Names& names,
                  RecordList& records) {
  if (facts.rows.empty()) return;
  std::vector<Symbol> symbols;
  symbols.reserve(data.properties.size());
  for (const PropertyColumn& property : data.properties)
    symbols.push_back(names.intern_name(property.name));

  BigVector<Row> converted(data.cells.size(), kNoRow);
  for (Row& row : facts.rows) {
    if (converted[row] == kNoRow) {
      const RawCells cells(data.cells[row]);
      Record record{.labels = {}, .key = std::string(cells.key), .properties = {}};
      if (kind == FileKind::vertices) {
        add_labels(cells.type, record, names);
      } else if (!cells.type.empty()) {
        record.add_label(names.intern_name(cells.type));
      }
      cells.for_each_property(
          [&](std::uint32_t property, std::string_view text) {
            record.set(symbols[property], data.properties[property].type.convert(text));
          },
          [&](std::string_view name, Value value) {
            record.set(names.intern_name(name), std::move(value));
          });
      converted[row] = records.add(record.encode());
    }
    row = converted[row];
  }
}

}  // namespace

RecordList bind_to_database(detail::ImportData& data, Names& names, bool directed) {
  const BigVector<KeyId> ids = names.keys.intern_all(data.keys.keys());

  // A snapshot has only its own file's vertices. Otherwise those of files of vertices come last,
  // and win.
  if (!data.options.replace) {
    data.own_vertices.append(data.vertices);
    data.vertices = std::exchange(data.own_vertices, {});
  }
  Facts& edges = data.events.edges;
  parallel_each(edges.size(), [&](std::size_t i) {
    edges.ends[i] =
        edge_ends(ids[source_of(edges.ends[i])], ids[target_of(edges.ends[i])], directed);
  });

  RecordList records;
  convert_rows(edges, FileKind::edges, data, names, records);
  for (Facts* vertices : {&data.vertices, &data.own_vertices}) {
    for (Ends& vertex : vertices->ends) vertex = ids[vertex];
    convert_rows(*vertices, FileKind::vertices, data, names, records);
  }
  data.vertices = merge_vertex_rows(data.vertices, records);
  data.keys = {};
  data.cells = {};
  return records;
}

void keep_all_repeats(detail::ImportData& data, RecordList& records, Names& names,
                      const LayeredGraph* taken) {
  Facts& edges = data.events.edges;
  const Symbol time = names.intern_name("time");
  edges.rows.resize(edges.size(), 0);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    Record record = Record::decode(records[edges.rows[i]]);
    if (!record.key.empty()) continue;
    if (!find_property(records[edges.rows[i]], time).is_absent()) {
      throw Error(ErrorKind::bad_input,
                  "a parallel edge keeps its time as 'time', and another column has that name",
                  "rename that column with --columns");
    }
    record.set(time, Timestamp{data.events.seconds[i], data.nanoseconds[i]});
    edges.rows[i] = records.add(record.encode());
  }
  data.summary.parallel_edges +=
      EdgeGroups(edges, records).make_parallel(EdgeGroups::Parallel::all, names, taken);
}

Facts merge_vertex_rows(const Facts& vertices, RecordList& records) {
  BigVector<Ends> ids = vertices.ends;
  BigVector<std::uint32_t> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  parallel_sort(ids, order);
  Facts merged;
  for (std::size_t i = 0; i < ids.size();) {
    const Ends id = ids[i];
    Row row = kNoRow;
    for (; i < ids.size() && ids[i] == id; ++i)
      row = merge_rows(records, row, vertices.row(order[i]));
    merged.add(id, row);
  }
  return merged;
}

}  // namespace varve::importing
