#include "storage/graph/layered_graph.h"

#include <algorithm>

#include <array>
#include <bit>
#include "storage/graph/root_builder.h"
#include "storage/util/hash.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

/// Fewer are not worth a vector sort.
constexpr std::size_t kManyFacts = 128;

/// The newest layer that mentions an element settles it.
template <class FindIn, class FindInRoot>
std::optional<std::string_view> newest(const LayeredGraph::Layers& layers, const FindIn& find_in,
                                       const FindInRoot& find_in_root) {
  for (std::size_t i = layers.size(); i-- > 0;) {
    const Delta& delta = *layers[i];
    if (const auto record = find_in(delta, delta.added())) return record;
    if (find_in(delta, delta.removed())) return std::nullopt;
  }
  return find_in_root();
}

/// As cancel(), where `added` is long and may stay in any order: a filter picks out the few to
/// sort.
void cancel_unsorted(Facts& removed, Facts& added, const RecordList& records) {
  if (removed.size() == 0) return;
  std::vector<bool> filter(std::bit_ceil(16 * removed.size()));
  const auto bit_of = [&](Ends ends) { return filter[mix64(ends) & (filter.size() - 1)]; };
  for (const Ends ends : removed.ends) bit_of(ends) = true;
  Facts suspects;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < added.size(); ++i) {
    if (bit_of(added.ends[i]))
      suspects.add(added.ends[i], added.row(i));
    else
      added.move(i, kept++);
  }
  added.erase(kept, added.size());
  cancel(removed, suspects, records);
  added.append(suspects);
}

void sort_facts(std::vector<LayeredGraph::Fact>& facts) {
  const auto is_bare = [](const LayeredGraph::Fact& fact) { return fact.record.empty(); };
  if (facts.size() < kManyFacts || !std::ranges::all_of(facts, is_bare))
    return std::sort(facts.begin(), facts.end());
  BigVector<Ends> ends(facts.size());
  std::ranges::transform(facts, ends.begin(), &LayeredGraph::Fact::ends);
  vector_sort(ends);
  for (std::size_t i = 0; i < facts.size(); ++i) facts[i].ends = ends[i];
}

}  // namespace

std::shared_ptr<const Delta> compose(std::span<const std::shared_ptr<const Delta>> deltas) {
  if (deltas.size() == 1) return deltas.front();
  Changes changes;
  for (const auto& delta : deltas) delta->append_to(changes);
  changes.normalize();
  return std::make_shared<Delta>(Delta::encode(changes));
}

LayeredGraph::LayeredGraph(bool directed)
    : root_(std::make_shared<Root>(build_root({}, {}, directed))) {}

LayeredGraph::LayeredGraph(std::shared_ptr<const Root> root, Layers layers)
    : root_(std::move(root)), layers_(std::move(layers)) {}

std::optional<std::string_view> LayeredGraph::find_vertex(KeyId id) const {
  return newest(
      layers_,
      [&](const Delta& delta, const Delta::Side& side) { return delta.find_vertex(side, id); },
      [&] { return root_->find_vertex(id); });
}

std::optional<std::string_view> LayeredGraph::find_edge(Ends ends,
                                                        std::string_view identity) const {
  return newest(
      layers_,
      [&](const Delta& delta, const Delta::Side& side) {
        return delta.find_edge(side, ends, identity);
      },
      [&] { return root_->find_edge(ends, identity); });
}

void LayeredGraph::for_each_plain_edge(std::span<const Ends> ends, VisitFound visit) const {
  constexpr std::size_t kBlock = 4096;
  parallel_blocks(ends.size(), kBlock, [&](std::size_t from, std::size_t to) {
    const auto block = ends.subspan(from, to - from);
    std::array<bool, kBlock> is_settled = {};
    const auto is_there = [&](std::size_t i, std::string_view record) {
      if (!std::exchange(is_settled.at(i), true)) visit(from + i, record);
    };
    for (std::size_t layer = layers_.size(); layer-- > 0;) {
      const Delta& delta = *layers_[layer];
      delta.for_each_plain_edge(delta.added(), block, is_there);
      delta.for_each_plain_edge(delta.removed(), block,
                                [&](std::size_t i, std::string_view) { is_settled.at(i) = true; });
    }
    root_->for_each_plain_edge(block, is_there);
  });
}

void LayeredGraph::drop_present(Facts& edges) const {
  BigVector<std::uint8_t> is_new(edges.size(), 1);
  for_each_plain_edge(edges.ends, [&](std::size_t i, std::string_view) { is_new[i] = 0; });
  std::size_t kept = 0;
  for (std::size_t i = 0; i < is_new.size(); ++i) {
    edges.move(i, kept);
    kept += is_new[i];
  }
  edges.erase(kept, edges.size());
}

std::vector<LayeredGraph::Fact> LayeredGraph::edges_at(KeyId id, Direction direction) const {
  if (!directed()) direction = Direction::both;
  std::vector<Fact> added;
  std::vector<Fact> removed;
  const auto into = [](std::vector<Fact>& facts) {
    return [&facts](Ends ends, std::string_view record) { facts.push_back({ends, record}); };
  };
  root_->for_each_edge_at(id, direction, into(added));
  for (const auto& delta : layers_) {
    delta->for_each_edge_at(delta->added(), id, direction, into(added));
    delta->for_each_edge_at(delta->removed(), id, direction, into(removed));
  }
  sort_facts(added);
  sort_facts(removed);
  // Each removal takes away one of the equal facts.
  auto removal = removed.begin();
  std::size_t kept = 0;
  for (const Fact& fact : added) {
    while (removal != removed.end() && *removal < fact) ++removal;
    if (removal != removed.end() && *removal == fact)
      ++removal;
    else
      added[kept++] = fact;
  }
  added.resize(kept);
  return added;
}

void LayeredGraph::append_to(Changes& changes, bool inverted) const {
  for (const auto& delta : layers_) delta->append_to(changes, inverted);
  root_->append_to(changes, inverted);
}

Changes LayeredGraph::facts() const {
  Changes changes;
  append_to(changes);
  changes.normalize();
  return changes;
}

Blob LayeredGraph::as_root() const {
  // Room that is not used costs nothing, and growing would copy the edges several times.
  std::size_t most_edges = root_->out().targets.size();
  for (const auto& delta : layers_) most_edges += delta->added().edges.ends.size();
  Changes changes;
  changes.added.edges.ends.reserve(most_edges);
  append_to(changes);
  cancel(changes.removed.vertices, changes.added.vertices, changes.records);
  cancel_unsorted(changes.removed.edges, changes.added.edges, changes.records);
  return build_root(std::move(changes.added), changes.records, directed());
}

Changes LayeredGraph::vertex_facts() const {
  Changes changes;
  for (const auto& delta : layers_) delta->append_to(changes);
  changes.removed.edges = changes.added.edges = {};
  RowCopier copy(root_->records(), changes.records);
  for (Slot v = 0; v < root_->vertex_count(); ++v) {
    changes.added.vertices.add(root_->ids()[v], copy(root_->vertex_rows().or_zero(v)));
  }
  changes.normalize();
  return changes;
}

LayeredGraph LayeredGraph::then(std::shared_ptr<const Delta> delta) const {
  Layers layers = layers_;
  std::size_t size = delta->size();
  std::size_t kept = layers.size();
  while (kept > 0 && layers[kept - 1]->size() <= 2 * size) size += layers[--kept]->size();
  layers.push_back(std::move(delta));
  layers[kept] = compose(std::span(layers).subspan(kept));
  layers.resize(kept + 1);
  return LayeredGraph(root_, std::move(layers));
}

LayeredGraph LayeredGraph::ready_for(std::size_t lookups) const {
  std::size_t size = 0;
  for (const auto& delta : layers_) size += delta->size();
  if (layers_.size() < 2 || lookups * (layers_.size() - 1) < size) return *this;
  return LayeredGraph(root_, {compose(layers_)});
}

}  // namespace varve::storage
