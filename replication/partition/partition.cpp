#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "replication/partition/part_message.h"
#include "storage/folder.h"
#include "storage/graph/record.h"
#include "storage/history/revisions.h"
#include "storage/util/distribute.h"
#include "varve/partition.h"

namespace varve {
namespace {

std::uint64_t total_of(const PartitionSizes& sizes, std::uint64_t PartitionSizes::Part::*member) {
  std::uint64_t total = 0;
  for (const PartitionSizes::Part& part : sizes.parts) total += part.*member;
  return total;
}

void require_in_part(std::uint64_t number, std::uint64_t count, const char* what) {
  if (number >= count)
    throw Error(ErrorKind::invalid_argument, fmt::format("the part has no {} {}", what, number),
                "size() counts them");
}

}  // namespace

double PartitionSizes::replication_factor() const {
  const std::uint64_t masters = total_of(*this, &Part::masters);
  return masters == 0
             ? 1
             : static_cast<double>(total_of(*this, &Part::vertices)) / static_cast<double>(masters);
}

double PartitionSizes::balance() const {
  const std::uint64_t edges = total_of(*this, &Part::edges);
  return edges == 0
             ? 1
             : static_cast<double>(std::ranges::max(parts, {}, &Part::edges).edges * parts.size()) /
                   static_cast<double>(edges);
}

PartitionSizes partition_sizes(const Database& database, std::string_view revision,
                               const PartitionOptions& options) {
  using namespace storage;
  replication::check_part(options, 0);
  const auto store = detail::folder_of(database)->current();
  const VersionRecord version = resolve_revision(*store, revision);
  const replication::Placement placement(
      *store, options.anchor.empty() ? version : resolve_revision(*store, options.anchor), options);
  const auto names = store->names();
  const auto seat = [&](KeyId id) { return placement.seat(id, names->keys); };
  const FactSet graph = store->load_graph(version).facts().added;
  BigVector<Ends> edges;
  const auto starts = distribute(
      graph.edges.size(), options.parts,
      [&](std::size_t i, const auto& take) {
        const Ends edge = graph.edges.ends[i];
        take(placement.part_of(seat(source_of(edge)), seat(target_of(edge))), edge);
      },
      edges);

  PartitionSizes sizes{std::vector<PartitionSizes::Part>(options.parts)};
  for (const Ends vertex : graph.vertices.ends) ++sizes.parts[seat(target_of(vertex)).home].masters;
  BigVector<replication::PartNumber> last_seen_in(names->keys.size(), UINT16_MAX);
  for (replication::PartNumber number = 0; PartitionSizes::Part & part : sizes.parts) {
    part.edges = starts[number + 1] - starts[number];
    part.vertices = part.masters;
    for (const Ends edge : std::span(edges).subspan(starts[number], part.edges)) {
      for (const KeyId end : {source_of(edge), target_of(edge)})
        part.vertices +=
            std::exchange(last_seen_in[end], number) != number && seat(end).home != number;
    }
    ++number;
  }
  return sizes;
}

std::uint32_t Partition::number() const { return message_->header().number; }
VersionId Partition::version() const { return message_->header().version; }
VersionId Partition::anchor() const { return message_->header().anchor; }
bool Partition::directed() const { return message_->header().directed; }
std::span<const std::uint16_t> Partition::masters() const { return message_->masters(); }
std::span<const std::uint32_t> Partition::sources() const { return message_->added().sources; }
std::span<const std::uint32_t> Partition::targets() const { return message_->added().targets; }

PartitionSizes::Part Partition::size() const {
  return {masters().size(), sources().size(), message_->added().vertices.size()};
}

Key Partition::key(std::uint32_t vertex) const {
  require_in_part(vertex, masters().size(), "vertex");
  return message_->key(vertex).to_key();
}

Vertex Partition::vertex(std::uint32_t vertex) const {
  const auto& facts = message_->added();
  const auto at = static_cast<std::size_t>(std::ranges::lower_bound(facts.vertices, vertex) -
                                           facts.vertices.begin());
  const bool has_record = at < facts.vertex_rows.size() && facts.vertices[at] == vertex;
  auto record =
      storage::SpelledRecord::decode(message_->record(has_record ? facts.vertex_rows[at] : 0));
  return {key(vertex), std::move(record.labels), std::move(record.properties)};
}

Edge Partition::edge(std::uint64_t edge) const {
  require_in_part(edge, sources().size(), "edge");
  const auto rows = message_->added().edge_rows;
  auto record = storage::SpelledRecord::decode(message_->record(rows.empty() ? 0 : rows[edge]));
  return {{key(sources()[edge]), key(targets()[edge]),
           record.labels.empty() ? "" : *record.labels.begin(), std::move(record.key)},
          std::move(record.properties)};
}

}  // namespace varve
