// What an incremental algorithm of your own is made of. docs/igas.md has the rules, and an example.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "varve/detail/adjacency.h"
#include "varve/elements.h"

namespace varve::igas {

/// A vertex, from one first run to the next. Keep its key for longer than that.
enum class Node : std::uint32_t {};

struct Link {
  Node source;
  Node target;
  double weight;         ///< By Program::weight, and else 1.
  std::uint32_t record;  ///< For Graph::edge().
};

/// The version at hand.
class Graph {
 public:
  virtual ~Graph() = default;

  bool directed() const { return directed_; }
  virtual std::uint64_t vertex_count() const = 0;
  virtual bool contains(Node node) const = 0;
  virtual std::optional<Node> find(const Key& key) const = 0;
  virtual Key key(Node node) const = 0;
  /// With its labels and properties. Requires contains().
  virtual Vertex vertex(Node node) const = 0;
  /// Also for a link that the batch removed.
  virtual Edge edge(const Link& link) const = 0;

  /// How many times for_each_link() would call back.
  std::uint64_t degree(Node node, Direction direction = Direction::out) const {
    const auto v = static_cast<detail::Slot>(node);
    return std::uint64_t{goes_out(direction) ? out_.degree(v) : 0} +
           (goes_in(direction) ? in_.degree(v) : 0);
  }

  /// Calls `visit(Node neighbor, const Link&)` for each edge. In an undirected graph every
  /// direction means all edges, and a loop comes once.
  template <class Visit>
  void for_each_link(Node node, Direction direction, Visit&& visit) const {
    for (const bool out : {true, false}) {
      if (!(out ? goes_out(direction) : goes_in(direction))) continue;
      (out ? out_ : in_).for_each_run(static_cast<detail::Slot>(node), [&](detail::Arcs arcs) {
        for (std::uint32_t i = 0; i < arcs.size; ++i) {
          const Node neighbor{arcs.targets[i]};
          visit(neighbor, link(out ? node : neighbor, out ? neighbor : node, arcs.row(i)));
        }
      });
    }
  }

 protected:
  void point_at(detail::Adjacency out, detail::Adjacency in, bool directed,
                std::span<const double> weights) {
    out_ = out;
    in_ = in;
    directed_ = directed;
    weights_ = weights;
  }

  Link link(Node source, Node target, std::uint32_t record) const {
    return {source, target, weights_.empty() ? 1 : weights_[record], record};
  }

 private:
  bool goes_out(Direction direction) const { return !directed_ || direction != Direction::in; }
  bool goes_in(Direction direction) const { return directed_ && direction != Direction::out; }

  detail::Adjacency out_;
  detail::Adjacency in_;
  bool directed_ = true;
  std::span<const double> weights_;
};

/// The net change from the last version, which may be a later one. An edge whose properties changed
/// is both removed and added. An undirected edge comes once, with its ends in either order.
struct Batch {
  std::vector<Link> added_edges;
  std::vector<Link> removed_edges;  ///< Those of removed vertices too.
  std::vector<Node> added_vertices;
  std::vector<Node> removed_vertices;
  std::vector<Node> changed_vertices;  ///< In their labels or properties.
};

/// The vertices whose states may be wrong. Those of the lowest priority are the next frontier.
class Inconsistent {
 public:
  virtual ~Inconsistent() = default;
  /// A vertex is listed once, at the lowest priority that it was given. An absent one is not
  /// listed.
  virtual void add(Node node, double priority = 0) = 0;
  virtual std::size_t size() const = 0;
  /// Infinity where the list is empty.
  virtual double lowest_priority() const = 0;
};

/// Derive from it, and add these members. Each first run starts on a new copy of the program.
///
///     State init(const Graph&, Node) const       // At a first run, or when the vertex comes.
///     void find_inconsistent(const Graph&, const Batch&, States<State>&, Inconsistent&)
///     State update(const Graph&, Node, const States<State>&) const
///
/// The rest are optional.
///
///     void first_run(const Graph&, States<State>&, Inconsistent&)    // Otherwise, all are listed.
///     bool worth_repairing(const Graph&, const Batch&, const Inconsistent&)
///     void scatter(const Graph&, Node, const State& before, const States<State>&, Inconsistent&)
///     void merge(const State* before, const State* after)            // Null for an absent vertex.
///
/// Only update() is called from several threads. States can be copied and compared with ==.
template <class StateType>
struct Program {
  using State = StateType;
  /// The edge property that gives Link::weight, by the rules of Sssp.
  std::string weight = {};
};

}  // namespace varve::igas
