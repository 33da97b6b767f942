#include "replication/partition/part_message.h"

#include <algorithm>

#include <capnp/any.h>
#include <capnp/serialize.h>

#include "replication/varve.capnp.h"
#include "replication/wire_ids.h"
#include "storage/util/hash.h"

namespace varve::replication {
namespace {

constexpr std::uint32_t kPartFormat = 1;

void require_whole(bool holds) {
  if (!holds)
    throw Error(ErrorKind::corrupt, "a part of the graph is damaged, or of another format",
                "run 'varve verify' on its host");
}

/// Cap'n Proto's lists end at 2^29 items, and its segments at 4 GiB.
unsigned list_size(std::size_t count) {
  if (count < std::size_t{1} << 28) return static_cast<unsigned>(count);
  throw Error(
      ErrorKind::limit,
      "a part holds under 268,435,456 vertices, edges, bytes of keys and bytes of properties",
      "cut the graph into more parts");
}

template <class List, class ItemAt>
void fill(List list, const ItemAt& item_at) {
  for (unsigned i = 0; i < list.size(); ++i) list.set(i, item_at(i));
}

template <class TextAt>
void write_strings(wire::Part::Strings::Builder out, std::size_t count, const TextAt& text_at) {
  std::size_t size = 0;
  fill(out.initEnds(list_size(count)),
       [&](unsigned i) { return list_size(size += text_at(i).size()); });
  kj::byte* next = out.initBytes(list_size(size)).begin();
  for (std::size_t i = 0; i < count; ++i) next = std::ranges::copy(text_at(i), next).out;
}

void write_facts(wire::Part::Facts::Builder out, const storage::FactSet& facts) {
  const storage::Facts& vertices = facts.vertices;
  const storage::Facts& edges = facts.edges;
  fill(out.initVertices(list_size(vertices.size())),
       [&](unsigned i) { return storage::target_of(vertices.ends[i]); });
  fill(out.initVertexRows(list_size(vertices.rows.size())),
       [&](unsigned i) { return vertices.rows[i]; });
  fill(out.initSources(list_size(edges.size())),
       [&](unsigned i) { return storage::source_of(edges.ends[i]); });
  fill(out.initTargets(list_size(edges.size())),
       [&](unsigned i) { return storage::target_of(edges.ends[i]); });
  fill(out.initEdgeRows(list_size(edges.rows.size())), [&](unsigned i) { return edges.rows[i]; });
}

template <class T, class List>
std::span<const T> in_place(List list) {
  const auto bytes = capnp::AnyList::Reader(list).getRawBytes();
  require_whole(bytes.size() == list.size() * sizeof(T));
  return {reinterpret_cast<const T*>(bytes.begin()), list.size()};
}

PartMessage::Facts read_facts(wire::Part::Facts::Reader in) {
  return {in_place<std::uint32_t>(in.getVertices()), in_place<std::uint32_t>(in.getVertexRows()),
          in_place<std::uint32_t>(in.getSources()), in_place<std::uint32_t>(in.getTargets()),
          in_place<std::uint32_t>(in.getEdgeRows())};
}

template <class T>
bool all_below(std::span<const T> items, std::size_t bound) {
  return items.empty() || std::ranges::max(items) < bound;
}

}  // namespace

std::string encode_part(const PartHeader& header, std::span<const storage::KeyView> keys,
                        std::span<const PartNumber> masters, const storage::Changes& changes) {
  capnp::MallocMessageBuilder message;
  auto out = message.initRoot<wire::Part>();
  out.setFormat(kPartFormat);
  out.setVersion(data_of({&header.version, 1}));
  if (header.base) out.setBase(data_of({&*header.base, 1}));
  out.setAnchor(data_of({&header.anchor, 1}));
  out.setMethod(static_cast<wire::Method>(header.method));
  out.setParts(header.parts);
  out.setNumber(header.number);
  out.setDirected(header.directed);
  out.setCut(header.cut);
  const auto integers = static_cast<std::size_t>(
      std::ranges::partition_point(keys, &storage::KeyView::is_integer) - keys.begin());
  fill(out.initIntegerKeys(list_size(integers)), [&](unsigned i) { return keys[i].integer(); });
  write_strings(out.initTextKeys(), keys.size() - integers,
                [&](std::size_t i) { return keys[integers + i].text(); });
  fill(out.initMasters(list_size(masters.size())), [&](unsigned i) { return masters[i]; });
  write_strings(out.initRecords(), changes.records.size() - 1,
                [&](std::size_t i) { return changes.records[static_cast<storage::Row>(i + 1)]; });
  write_facts(out.initRemoved(), changes.removed);
  write_facts(out.initAdded(), changes.added);

  const std::size_t size = capnp::computeSerializedSizeInWords(message) * sizeof(capnp::word);
  std::string bytes(size + sizeof(std::uint64_t), '\0');
  kj::ArrayOutputStream stream({reinterpret_cast<kj::byte*>(bytes.data()), size});
  capnp::writeMessage(stream, message);
  return std::move(
      bytes.replace(size, sizeof(std::uint64_t),
                    storage::ByteWriter().raw(storage::hash64({bytes.data(), size})).bytes()));
}

PartMessage::PartMessage(std::shared_ptr<const storage::Segment> bytes) : bytes_(std::move(bytes)) {
  try {
    read();
  } catch (const kj::Exception&) {
    require_whole(false);
  }
  check();
}

void PartMessage::read() {
  require_whole(bytes_->size() > sizeof(std::uint64_t));
  const std::string_view body(bytes_->data(), bytes_->size() - sizeof(std::uint64_t));
  require_whole(storage::ByteReader({body.end(), sizeof(std::uint64_t)}).raw<std::uint64_t>() ==
                storage::hash64(body));
  const std::size_t words = body.size() / sizeof(capnp::word);
  capnp::FlatArrayMessageReader message({reinterpret_cast<const capnp::word*>(body.data()), words},
                                        {.traversalLimitInWords = 4 * words});
  const auto in = message.getRoot<wire::Part>();
  const auto version = read_optional_id(in.getVersion());
  const auto anchor = read_optional_id(in.getAnchor());
  require_whole(in.getFormat() == kPartFormat && version && anchor);
  header_ = {*version,         read_optional_id(in.getBase()),
             *anchor,          static_cast<PartitionMethod>(in.getMethod()),
             in.getParts(),    in.getNumber(),
             in.getDirected(), in.getCut()};
  const auto strings = [](wire::Part::Strings::Reader list) {
    const auto text = list.getBytes().asChars();
    return Strings{in_place<std::uint32_t>(list.getEnds()), {text.begin(), text.size()}};
  };
  integer_keys_ = in_place<std::int64_t>(in.getIntegerKeys());
  text_keys_ = strings(in.getTextKeys());
  masters_ = in_place<PartNumber>(in.getMasters());
  records_ = strings(in.getRecords());
  removed_ = read_facts(in.getRemoved());
  added_ = read_facts(in.getAdded());
}

void PartMessage::check() const {
  const std::size_t vertices = masters_.size();
  require_whole(vertices == integer_keys_.size() + text_keys_.ends.size() &&
                all_below(masters_, header_.parts));
  for (const Strings* strings : {&text_keys_, &records_})
    require_whole(std::ranges::is_sorted(strings->ends) &&
                  all_below(strings->ends, strings->bytes.size() + 1));
  for (std::size_t v = 1; v < vertices; ++v) require_whole(key(v - 1) < key(v));
  for (const Facts* facts : {&removed_, &added_}) {
    const auto fit = [&](std::span<const storage::Row> rows, std::size_t count) {
      return rows.empty() || (rows.size() == count && all_below(rows, record_count()));
    };
    require_whole(facts->sources.size() == facts->targets.size() &&
                  fit(facts->vertex_rows, facts->vertices.size()) &&
                  fit(facts->edge_rows, facts->sources.size()));
    require_whole(all_below(facts->vertices, vertices) && all_below(facts->sources, vertices) &&
                  all_below(facts->targets, vertices));
    require_whole(std::ranges::is_sorted(facts->vertices) &&
                  std::ranges::is_sorted(facts->sources));
  }
}

storage::KeyView PartMessage::key(std::size_t vertex) const {
  return vertex < integer_keys_.size()
             ? storage::KeyView(integer_keys_[vertex])
             : storage::KeyView::as_text(text_keys_[vertex - integer_keys_.size()]);
}

}  // namespace varve::replication
