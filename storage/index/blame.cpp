#include "storage/index/blame.h"

#include <algorithm>
#include <unordered_map>

#include "storage/graph/element.h"
#include "storage/graph/key_order.h"
#include "storage/graph/record.h"
#include "storage/history/revisions.h"
#include "storage/index/trail.h"
#include "storage/util/report_progress.h"

namespace varve::storage {
namespace {

/// Follows each edge down a line to the version that added its fact. Where that is a merge, and the
/// other parent has the fact, it goes on down that parent's line.
class Blame {
 public:
  Blame(const Store& store, const VersionRecord& tip, Changes graph)
      : store_(store),
        graph_(std::move(graph)),
        edges_(graph_.added.edges),
        trail_of_(edges_.size(), 0),
        left_(edges_.size()) {
    trails_.emplace_back(tip);
    blamed_.assign(edges_.size(), 0);
  }

  bool done() const { return left_ == 0; }

  /// Versions must come newest first.
  void look_at(VersionNumber number, std::optional<KeyId> vertex) {
    if (trails_.size() == 1 && !trails_.front().reaches(store_, number)) return;
    const VersionRecord version = store_.version(number);
    if (!version.delta) return;
    const auto delta = store_.delta(version);
    std::vector<std::size_t> found;
    const auto look_for = [&](Ends ends, std::string_view record) {
      const auto edge = position_of(ends, record);
      if (edge && blamed_[*edge] == 0 && trails_[trail_of_[*edge]].reaches(store_, number))
        found.push_back(*edge);
    };
    if (vertex) {
      delta->for_each_edge_at(delta->added(), *vertex, Direction::both, look_for);
    } else {
      const auto& [ends, rows] = delta->added().edges;
      for (std::size_t i = 0; i < ends.size(); ++i)
        look_for(ends[i], delta->records()[rows.or_zero(i)]);
    }
    for (std::size_t i = 1; i < version.parents.size(); ++i) hand_over(found, version.parents[i]);
    for (const std::size_t edge : found) blamed_[edge] = static_cast<std::uint32_t>(number);
    left_ -= found.size();
  }

  void report(const Names& names, const BlameCallback& on_edge) const {
    std::unordered_map<VersionNumber, Version> versions;
    std::vector<std::pair<EdgeId, VersionNumber>> parallel;
    const auto order = order_edges_by_key(graph_, names.keys, store_.directed());
    for (std::size_t i = 0; i < order.size(); parallel.clear()) {
      for (const Ends ends = edges_.ends[order[i]];
           i < order.size() && edges_.ends[order[i]] == ends; ++i) {
        const std::size_t edge = order[i];
        Change name = name_of(Element::edge(ends, record(edge)), names, store_.directed());
        parallel.emplace_back(
            EdgeId{std::move(name.source), std::move(*name.target), std::move(name.type),
                   std::move(name.key)},
            blamed_[edge] != 0 ? blamed_[edge] : trails_[trail_of_[edge]].at().floor);
      }
      std::ranges::sort(parallel);
      for (const auto& [id, number] : parallel) {
        if (!versions.contains(number)) versions[number] = store_.version(number).version;
        on_edge(id, versions[number]);
      }
    }
  }

  std::vector<KeyId> sources() const {
    std::vector<KeyId> sources;
    for (const Ends edge : edges_.ends) {
      if (sources.empty() || sources.back() != source_of(edge)) sources.push_back(source_of(edge));
    }
    return sources;
  }

 private:
  std::string_view record(std::size_t edge) const { return graph_.records[edges_.row(edge)]; }

  std::optional<std::size_t> position_of(Ends ends, std::string_view wanted) const {
    const std::size_t at = first_not(0, edges_.size(), [&](std::size_t i) {
      return edges_.ends[i] != ends ? edges_.ends[i] < ends : record(i) < wanted;
    });
    const bool found = at < edges_.size() && edges_.ends[at] == ends && record(at) == wanted;
    return found ? std::optional(at) : std::nullopt;
  }

  /// Takes the edges that `parent` has as they are out of `edges`, and onto its line.
  void hand_over(std::vector<std::size_t>& edges, VersionNumber parent) {
    if (edges.empty() || parent == 0) return;
    const LayeredGraph graph = store_.load_graph(trails_.emplace_back(store_.version(parent)).at())
                                   .ready_for(edges.size());
    std::erase_if(edges, [&](std::size_t edge) {
      if (graph.find_edge(edges_.ends[edge], edge_identity(record(edge))) != record(edge))
        return false;
      trail_of_[edge] = static_cast<std::uint32_t>(trails_.size() - 1);
      return true;
    });
  }

  const Store& store_;
  Changes graph_;
  const Facts& edges_;
  std::vector<Trail> trails_;
  BigVector<std::uint32_t> trail_of_;
  BigVector<std::uint32_t> blamed_;  ///< 0 so far, which in the end means the floor of its trail.
  std::size_t left_;
};

Changes edges_around(const LayeredGraph& graph, KeyId vertex) {
  Changes changes;
  for (const auto& [ends, record] : graph.edges_at(vertex, Direction::both))
    changes.added.edges.add(ends, changes.records.add(record));
  return changes;
}

}  // namespace

void blame(const Store& store, const BlameOptions& options, const BlameCallback& on_edge) {
  const VersionRecord tip = resolve_revision(store, options.revision);
  const auto names = store.names();
  const auto vertex = options.vertex ? names->keys.find(KeyView(*options.vertex)) : std::nullopt;
  if (options.vertex && !vertex) return;

  const LayeredGraph graph = store.graph(tip);
  Blame search(store, tip, vertex ? edges_around(graph, *vertex) : graph.facts());
  const auto vertices = vertex ? std::vector{*vertex} : search.sources();
  for (const VersionNumber number : versions_touching(store, vertices, tip.number)) {
    if (search.done()) break;
    report_progress(options.progress, {"Searching", tip.number - number, tip.number});
    search.look_at(number, vertex);
  }
  search.report(*names, on_edge);
}

}  // namespace varve::storage
