#include "src/import/importer.h"

#include <fmt/core.h>

#include "src/import/bind.h"
#include "src/import/edge_groups.h"
#include "src/import/timed_import.h"
#include "src/import/version_maker.h"
#include "src/read/findings.h"
#include "storage/util/heartbeat.h"
#include "storage/util/report_progress.h"

namespace varve::importing {
namespace {

using namespace storage;
using detail::ImportData;

/// The change that rows without times make to `base`.
StepFacts replay_at_once(Events events, const Facts& vertices, const LayeredGraph* base,
                         ImportData& data, RecordList& records, Names& names) {
  Repeats repeats = data.options.repeats;
  if (repeats == Repeats::automatic && (!data.options.op_column.empty() || data.is_streamed))
    repeats = Repeats::last;
  if (repeats == Repeats::keep || (repeats == Repeats::automatic && data.keeps_equal_rows)) {
    const auto which =
        repeats == Repeats::keep ? EdgeGroups::Parallel::all : EdgeGroups::Parallel::repeated;
    data.summary.parallel_edges +=
        EdgeGroups(events.edges, records)
            .make_parallel(which, names, data.is_streamed ? base : nullptr);
  }
  Timeline timeline{.events = std::move(events), .enters = {}, .leaves = {}};
  Replay replay{timeline, records, names, base, data.summary};
  replay_edges(replay, repeats);
  replay_vertices(replay, {.earlier = {}, .fresh = vertices, .without_events = true});
  return std::move(replay.steps.front());
}

/// Such a file can say that the graph is empty.
bool is_whole_graph(const ImportData& data) {
  return !std::ranges::all_of(data.direction_places, &std::string::empty);
}

void import_at_once(Writer& writer, ImportData& data, RecordList& records) {
  VersionMaker maker(writer, data);
  // Plain edges are looked up in one pass over each layer.
  const bool plain = data.events.edges.rows.empty() && data.events.ops.empty();
  const LayeredGraph* base = maker.base(plain ? 0 : data.summary.rows);
  auto [removed, added] =
      replay_at_once(std::move(data.events), data.vertices, base, data, records, writer.names());
  Changes changes{std::move(removed), std::move(added), std::move(records)};
  changes.normalize();
  report_progress(data.options.progress, {"Building", 1, 2});
  if (changes.size() == 0 && !data.is_streamed &&
      (writer.tip().number != 0 || !is_whole_graph(data)))
    return;
  std::optional<Blob> state;
  if (!data.positions.empty()) {
    ImportState positions;
    positions.settings =
        load_import_settings(*writer.store(), writer.tip()).value_or(ImportSettings());
    positions.settings.add_positions(data.positions);
    state = positions.encode();
  }
  maker.append(std::move(changes),
               data.edge_sources.empty() ? data.vertex_sources : data.edge_sources,
               data.options.write.time, std::move(state));
}

struct DatedSource {
  const Source* source;
  std::optional<Timestamp> time;
};

/// In the order of their dates where all have one, and else as they were named.
std::vector<DatedSource> date_sources(const ImportData& data) {
  const Calendar calendar(data.options.time_zone);
  std::vector<DatedSource> sources;
  for (const Source& source : data.edge_sources) {
    const auto date = date_in_name(source.path.filename().string());
    const bool by_name = date && !(data.options.write.time && data.edge_sources.size() == 1);
    sources.push_back(
        {&source, by_name ? Timestamp{calendar.to_utc(*date)} : data.options.write.time});
  }
  if (std::ranges::all_of(sources,
                          [](const DatedSource& dated) { return dated.time.has_value(); })) {
    std::ranges::stable_sort(sources, {}, &DatedSource::time);
  }
  return sources;
}

void import_snapshots(Writer& writer, ImportData& data, RecordList& records) {
  VersionMaker maker(writer, data);
  const auto sources = date_sources(data);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    report_progress(data.options.progress, {"Writing versions", i, sources.size()});
    const Source& source = *sources[i].source;
    Events events;
    for (std::size_t row = source.first_row; row < source.first_row + source.row_count; ++row) {
      events.edges.add(data.events.edges.ends[row], data.events.edges.row(row));
    }
    Facts vertices;
    for (std::size_t row = source.first_vertex; row < source.first_vertex + source.vertex_count;
         ++row)
      vertices.add(data.own_vertices.ends[row], data.own_vertices.row(row));
    vertices.append(data.vertices);
    Changes changes =
        to_changes(replay_at_once(std::move(events), merge_vertex_rows(vertices, records), nullptr,
                                  data, records, writer.names()),
                   records);
    writer.graph().append_to(changes, true);
    changes.normalize();
    if (changes.size() == 0) continue;
    try {
      maker.append(std::move(changes), {&source, 1}, sources[i].time);
    } catch (const Error& error) {
      throw Error(error.kind(), fmt::format("{}: {}", source.name, error.what()), error.hint());
    }
  }
}

}  // namespace

void append_import(Writer& writer, ImportData& data) {
  check_direction(data, writer.store()->directed());
  if (!data.options.time_column.empty()) {
    import_timed(writer, data);
  } else {
    RecordList records = bind_to_database(data, writer.names(), writer.store()->directed());
    (data.options.replace ? import_snapshots : import_at_once)(writer, data, records);
  }
  data.summary.vertices = writer.tip().version.vertex_count;
  data.summary.edges = writer.tip().version.edge_count;
}

ImportSummary write_import(const Folder& folder, ImportData& data) {
  report_progress(data.options.progress, {"Building", 0, 2});
  Writer writer(folder, data.options.write.branch);
  {
    const auto beat = [&] { report_progress(data.options.progress, {"Building", 1, 2}); };
    const Heartbeat heartbeat(beat);
    append_import(writer, data);
  }
  report_progress(data.options.progress, {"Committing", 0, 1});
  writer.publish("import");
  return std::move(data.summary);
}

}  // namespace varve::importing
