// A relationship of several hops. No path takes one rel twice.
#include <set>

#include "query/operators/stepper.h"
#include "storage/util/id_map.h"

namespace varve::query {
namespace {

class PathSearch : public Operator {
 public:
  PathSearch(const step::Expand& step, Frame& frame)
      : part(step),
        hops(*step.rel->hops),
        stepper(step, *frame.graphs[step.from->graph]),
        holding(frame.guard) {}

  bool push(Frame& frame) final {
    stepper.start(frame);
    start = frame[part.from->reg].as<Node>().slot;
    goal = part.into ? std::optional(frame[part.to->reg].as<Node>().slot) : std::nullopt;
    holding.release();
    path.clear();
    return hops.least > hops.most ||
           ((hops.least > 0 || give(frame, start)) && (hops.most == 0 || search(frame)));
  }

 protected:
  /// Gives the paths of one hop or more.
  virtual bool search(Frame& frame) = 0;

  /// `path` leads from the start to `end`.
  bool give(Frame& frame, Slot end) {
    frame.tick();
    if (goal && end != *goal) return true;
    if (part.keeps_rel)
      frame[part.rel->reg] = part.reversed ? make_list({path.rbegin(), path.rend()})
                                           : make_list({path.begin(), path.end()});
    frame[part.to->reg] = Node{&stepper.graph(), end};
    return next->push(frame);
  }

  const step::Expand& part;
  Hops hops;
  Stepper stepper;
  Slot start = 0;
  std::optional<Slot> goal;
  std::vector<Rel> path;
  Holding holding;
};

/// Every path, depth first.
class Trails final : public PathSearch {
 public:
  using PathSearch::PathSearch;

 private:
  struct Move {
    Rel rel;
    Slot to;
    std::size_t depth;
  };

  static constexpr std::size_t kShortPath = 16;

  bool search(Frame& frame) override {
    std::vector<Move> moves;
    std::set<Rel> far_rels;  // Those past the first few of the path.
    std::size_t most_moves = 0;
    const auto is_new = [&](Rel rel) {
      return std::ranges::count(std::span(path).first(std::min(path.size(), kShortPath)), rel) ==
                 0 &&
             !far_rels.contains(rel);
    };
    for (Slot v = start;;) {
      const bool is_last = path.size() + 1 == hops.most;
      const bool stopped =
          path.size() < hops.most && stepper.any(frame, v, part.direction, [&](Slot u, Rel rel) {
            if (!is_new(rel)) return false;
            if (!is_last) return moves.push_back({rel, u, path.size()}), false;
            path.push_back(rel);
            const bool goes_on = give(frame, u);
            path.pop_back();
            return !goes_on;
          });
      if (stopped || moves.empty()) return !stopped;
      if (moves.size() > most_moves)
        holding.add((moves.size() - std::exchange(most_moves, moves.size())) * 2 * sizeof(Move));
      const Move move = moves.back();
      moves.pop_back();
      for (; path.size() > move.depth; path.pop_back()) far_rels.erase(path.back());
      if (path.size() >= kShortPath) far_rels.insert(move.rel);
      path.push_back(move.rel);
      v = move.to;
      if (path.size() >= hops.least && !give(frame, v)) return false;
    }
  }
};

/// The tree of a breadth-first search.
struct Levels {
  struct Visit {
    Slot node;
    std::uint32_t depth;
    std::uint32_t parent;
    std::uint32_t branch;  ///< The visit after the start on its way.
    Rel rel;
  };

  explicit Levels(Slot start) : visits({{start, 0, 0, 0, {}}}) { places.insert(start, 0); }

  /// Returns the place of the node's visit, which is the last if it is new.
  std::uint32_t reach(Slot node, std::uint32_t from, Rel rel, Holding& holding) {
    const auto fresh = static_cast<std::uint32_t>(visits.size());
    const std::uint32_t place = places.insert(node, fresh);
    if (place != fresh) return place;
    holding.add(2 * sizeof(Visit));
    visits.push_back(
        {node, visits[from].depth + 1, from, from == 0 ? place : visits[from].branch, rel});
    return place;
  }

  void add_way_back(std::uint32_t from, std::vector<Rel>& path) const {
    for (; from != 0; from = visits[from].parent) path.push_back(visits[from].rel);
  }

  std::vector<Visit> visits;
  storage::IdMap places;
  std::uint32_t next = 0;  ///< The first that has not been expanded.
};

/// Each node that some path reaches, once.
class Reach final : public PathSearch {
 public:
  using PathSearch::PathSearch;

 private:
  bool search(Frame& frame) override {
    Levels tree(start);
    // The start is reached again only round a cycle. Without directions, an edge between two
    // branches closes one.
    bool wants_start = hops.least > 0;
    const bool any_way = !stepper.graph().directed() || part.direction == Direction::both;
    bool goes_on = true;
    for (std::uint32_t at = 0; at < tree.visits.size() && tree.visits[at].depth < hops.most; ++at) {
      const Levels::Visit here = tree.visits[at];
      const bool ended = stepper.any(frame, here.node, part.direction, [&](Slot u, Rel rel) {
        const std::size_t known = tree.visits.size();
        const Levels::Visit& there = tree.visits[tree.reach(u, at, rel, holding)];
        if (tree.visits.size() == known) {
          const bool closes = u == start || (any_way && there.branch != here.branch &&
                                             std::uint64_t{here.depth} + there.depth < hops.most);
          if (!wants_start || !closes || rel == here.rel) return false;
          wants_start = false;
          u = start;
        }
        goes_on = give(frame, u);
        return !goes_on || u == goal;
      });
      if (ended) break;
    }
    return goes_on;
  }
};

class ShortestPaths final : public PathSearch {
 public:
  using PathSearch::PathSearch;

 private:
  bool search(Frame& frame) override {
    if (goal == start) return true;
    return goal && part.rel->shortest == Shortest::one ? from_both_ends(frame) : from_start(frame);
  }

  Direction backward() const {
    return part.direction == Direction::both  ? Direction::both
           : part.direction == Direction::out ? Direction::in
                                              : Direction::out;
  }

  std::uint64_t cost_of_level(const Levels& tree, Direction direction) const {
    const Graph& graph = stepper.graph();
    std::uint64_t cost = 0;
    for (const Levels::Visit& visit : std::span(tree.visits).subspan(tree.next)) {
      for (const bool out : {true, false})
        cost += graph.is_edited() || !stepper.goes(out, direction)
                    ? 1
                    : graph.arcs(out).degree(visit.node);
    }
    return cost;
  }

  bool from_both_ends(Frame& frame) {
    std::array trees = {Levels(start), Levels(*goal)};
    const std::array directions = {part.direction, backward()};
    for (std::uint64_t length = 1; length <= hops.most; ++length) {
      const bool side =
          cost_of_level(trees[1], directions[1]) < cost_of_level(trees[0], directions[0]);
      Levels& own = trees.at(side);
      if (own.next == own.visits.size()) break;
      for (const std::size_t end = own.visits.size(); own.next < end; ++own.next) {
        const bool met = stepper.any(frame, own.visits[own.next].node, directions.at(side),
                                     [&](Slot u, Rel rel) {
                                       const auto other = trees.at(!side).places.find(u);
                                       if (!other)
                                         return own.reach(u, own.next, rel, holding), false;
                                       trees[0].add_way_back(side ? *other : own.next, path);
                                       std::ranges::reverse(path);
                                       path.push_back(rel);
                                       trees[1].add_way_back(side ? own.next : *other, path);
                                       return true;
                                     });
        if (met) return give(frame, *goal);
      }
    }
    return true;
  }

  /// A node's paths are given once all nearer nodes are known.
  bool from_start(Frame& frame) {
    Levels tree(start);
    for (std::uint32_t at = 0; at < tree.visits.size(); ++at) {
      const Levels::Visit here = tree.visits[at];
      if (at > 0 && goal.value_or(here.node) == here.node && !give_paths(frame, tree, at))
        return false;
      if (goal == here.node) break;
      if (here.depth < hops.most)
        stepper.any(frame, here.node, part.direction,
                    [&](Slot u, Rel rel) { return tree.reach(u, at, rel, holding), false; });
    }
    return true;
  }

  bool give_paths(Frame& frame, const Levels& tree, std::uint32_t end) {
    const Levels::Visit& last = tree.visits[end];
    path.clear();
    if (part.rel->shortest == Shortest::one) {
      if (part.keeps_rel) tree.add_way_back(end, path);
      std::ranges::reverse(path);
      return give(frame, last.node);
    }
    path.resize(last.depth);
    for (std::vector<Levels::Visit> waiting = {last}; !waiting.empty();) {
      const Levels::Visit here = waiting.back();
      waiting.pop_back();
      if (here.depth < last.depth) path[here.depth] = here.rel;
      if (here.depth == 0 && !give(frame, last.node)) return false;
      if (here.depth == 0) continue;
      stepper.any(frame, here.node, backward(), [&](Slot u, Rel rel) {
        const auto place = tree.places.find(u);
        if (place && tree.visits[*place].depth + 1 == here.depth)
          waiting.push_back({u, here.depth - 1, 0, 0, rel});
        return false;
      });
    }
    return true;
  }
};

}  // namespace

std::unique_ptr<Operator> make_path_search(const step::Expand& step, Frame& frame) {
  if (step.rel->shortest != Shortest::no) return std::make_unique<ShortestPaths>(step, frame);
  if (step.reaches) return std::make_unique<Reach>(step, frame);
  return std::make_unique<Trails>(step, frame);
}

}  // namespace varve::query
