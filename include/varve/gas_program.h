// What an algorithm of your own is made of. docs/gas.md has the rules, and an example.
#pragma once

#include <limits>
#include "varve/detail/gas_graph.h"

namespace varve::gas {

/// For a Sum, a Message or an EdgeState that a program does without.
struct None {
  None& operator+=(None /*other*/) { return *this; }
  bool operator==(const None&) const = default;
};

/// A Sum or a Message that keeps the least. Without any term it is infinity, or else the largest T.
template <class T>
struct Min {
  T value = std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity()
                                                 : std::numeric_limits<T>::max();

  Min& operator+=(const Min& other) {
    if (other.value < value) value = other.value;
    return *this;
  }
};

/// What a vertex does after apply().
struct Next {
  bool scatter = false;
  bool again = false;  ///< It is active in the next round, even without a message.
};

/// What init() may ask. Versions share its answer for as long as they agree on what it asked.
class VertexView {
 public:
  VertexView(const detail::VertexSource& graph, detail::Slot slot) : graph_(graph), slot_(slot) {}

  Key key() const { return graph_.key(slot_); }
  Labels labels() const { return graph_.vertex(slot_, version_, alike_).labels; }
  /// Absent where the vertex lacks it.
  Value property(std::string_view name) const {
    return graph_.vertex(slot_, version_, alike_).properties[std::string(name)];
  }

  /// How many edges gather() or scatter() would go along.
  std::uint64_t degree(Direction direction = Direction::out) const {
    auto& degrees = degrees_.at(static_cast<std::size_t>(direction));
    if (degrees.empty()) degrees = graph_.degrees(slot_, direction);
    return narrow([&](std::size_t version) { return degrees[version]; });
  }

  /// Of the whole graph.
  std::uint64_t vertex_count() const {
    return narrow([&](std::size_t version) { return graph_.versions[version]->vertex_count; });
  }

 private:
  friend struct detail::VertexProbe;

  template <class Read>
  std::uint64_t narrow(const Read& read) const {
    detail::for_each_version(alike_, [&](std::size_t version) {
      if (read(version) != read(version_)) alike_ ^= detail::only(version);
    });
    return read(version_);
  }

  const detail::VertexSource& graph_;
  detail::Slot slot_;
  std::size_t version_ = 0;
  mutable detail::VersionSet alike_ = 0;
  mutable std::array<std::vector<std::uint64_t>, 3> degrees_;
};

/// What init_edge() gets.
struct EdgeView {
  std::string type;
  std::string key;
  Properties properties;
};

/// Derive from it, and add these const members. They are called from many threads, and must depend
/// on nothing but their arguments and the program.
///
///     State init(const VertexView&)
///     Next apply(State&, const Input&)
///
/// The rest are optional.
///
///     bool starts_active(const State&)                   // Otherwise, all do.
///     Sum gather(const State& own, const EdgeState&, const State& neighbor)
///     std::optional<Message> scatter(const State& own, const EdgeState&, const State& neighbor)
///     EdgeState init_edge(const EdgeView&)
///     void update_edge(const State& source, EdgeState&, const State& target)
///     Value value(const State&)                          // For csm: the result, if not the State.
///     bool nearly_equal(const State&, const State&)      // Lets kairos collapse the two.
///
/// States can be copied and compared with ==. A Sum or a Message starts as its type's default, and
/// takes in others with +=, in any order.
template <class StateType, class SumType = None, class MessageType = None,
          class EdgeStateType = None>
struct Program {
  using State = StateType;
  using Sum = SumType;
  using Message = MessageType;
  using EdgeState = EdgeStateType;

  struct Input {
    Sum sum = {};
    Message message = {};
    std::uint64_t round = 0;
  };

  Direction gather_edges = Direction::in;
  Direction scatter_edges = Direction::out;
};

}  // namespace varve::gas
