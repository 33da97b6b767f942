// Running an incremental program of your own: see igas_program.h, and docs/igas.md.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "varve/database.h"
#include "varve/detail/igas_host.h"
#include "varve/igas_program.h"

namespace varve {

namespace detail {
template <class Program, class Callback>
class IgasRun;
}

namespace igas {

template <class State>
class States {
 public:
  /// A vertex that the batch removed keeps its state until the merge.
  const State& operator[](Node node) const { return *cell(node).state; }

  void set(Node node, State state) {
    touch(node);
    cell(node).state = std::move(state);
  }

  /// Null where the version lacks the vertex.
  const State* find(const Key& key) const {
    const auto node = graph_->find(key);
    return node ? &(*this)[*node] : nullptr;
  }

  /// Calls `visit(const Key&, const State&)`, in key order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const detail::Slot v : graph_->slots_by_key()) {
      if (graph_->contains(Node{v})) visit(graph_->key(Node{v}), (*this)[Node{v}]);
    }
  }

 private:
  template <class Program, class Callback>
  friend class detail::IgasRun;

  struct Cell {
    std::optional<State> state;
    bool touched = false;
  };

  Cell& cell(Node node) { return cells_[static_cast<detail::Slot>(node)]; }
  const Cell& cell(Node node) const { return cells_[static_cast<detail::Slot>(node)]; }

  void touch(Node node) {
    if (!std::exchange(cell(node).touched, true)) before_.emplace_back(node, cell(node).state);
  }

  const detail::IgasHost* graph_ = nullptr;
  std::vector<Cell> cells_;
  std::vector<std::pair<Node, std::optional<State>>> before_;  ///< As of the last merge.
};

}  // namespace igas

namespace detail {

template <class Program, class Callback>
class IgasRun final : public IgasGuest {
 public:
  IgasRun(const Program& program, const Callback& on_result)
      : original_(program), on_result_(on_result) {}

  std::string weight() const override { return original_.weight; }

  void start(const IgasHost& graph, igas::Inconsistent& list) override {
    program_.emplace(original_);
    states_ = {};
    states_.graph_ = graph_ = &graph;
    states_.cells_.resize(graph.slot_count());
    constexpr bool kStarts = requires { &Program::first_run; };
    for (Slot v = 0; v < graph.slot_count(); ++v) {
      if (!graph.contains(Node{v})) continue;
      states_.set(Node{v}, program_->init(graph, Node{v}));
      if constexpr (!kStarts) list.add(Node{v});
    }
    if constexpr (kStarts) program_->first_run(graph, states_, list);
  }

  void find_inconsistent(const igas::Batch& batch, igas::Inconsistent& list) override {
    states_.cells_.resize(graph_->slot_count());
    for (const Node node : batch.added_vertices) states_.set(node, program_->init(*graph_, node));
    for (const Node node : batch.removed_vertices) states_.touch(node);
    program_->find_inconsistent(*graph_, batch, states_, list);
  }

  bool worth_repairing(const igas::Batch& batch, const igas::Inconsistent& list) override {
    if constexpr (requires { &Program::worth_repairing; }) {
      return program_->worth_repairing(*graph_, batch, list);
    } else {
      return list.size() <= graph_->vertex_count() / 2 + 16;
    }
  }

  void update(std::span<const igas::Node> frontier, igas::Inconsistent& list) override {
    std::vector<std::optional<State>> others(frontier.size());
    graph_->parallel_blocks(frontier.size(), [&](std::size_t from, std::size_t to) {
      for (std::size_t i = from; i < to; ++i) {
        others[i] = std::as_const(*program_).update(*graph_, frontier[i], std::as_const(states_));
        if (*others[i] == states_[frontier[i]]) others[i].reset();
      }
    });
    for (std::size_t i = 0; i < frontier.size(); ++i) {
      if (!others[i]) continue;
      states_.touch(frontier[i]);
      others[i].swap(states_.cell(frontier[i]).state);
    }
    if constexpr (requires { &Program::scatter; }) {
      for (std::size_t i = 0; i < frontier.size(); ++i) {
        if (others[i])
          program_->scatter(*graph_, frontier[i], *others[i], std::as_const(states_), list);
      }
    }
  }

  void merge() override {
    for (const auto& [node, before] : std::exchange(states_.before_, {})) {
      auto& [after, touched] = states_.cell(node);
      touched = false;
      if (!graph_->contains(node)) after.reset();
      if constexpr (requires { &Program::merge; }) {
        if (!(before == after))
          program_->merge(before ? &*before : nullptr, after ? &*after : nullptr);
      }
    }
  }

  void deliver(const Version& version) override {
    if constexpr (std::invocable<const Callback&, const Version&, const igas::States<State>&,
                                 const Program&>) {
      on_result_(version, std::as_const(states_), std::as_const(*program_));
    } else {
      on_result_(version, std::as_const(states_));
    }
  }

 private:
  using Node = igas::Node;
  using State = typename Program::State;

  const Program& original_;
  const Callback& on_result_;
  std::optional<Program> program_;
  const IgasHost* graph_ = nullptr;
  igas::States<State> states_;
};

}  // namespace detail

/// Calls `on_result(const Version&, const igas::States<State>&)` for each version, in order. A
/// callback that takes a third argument gets the program too, with whatever merge() keeps in it.
template <class Program, class Callback>
  requires requires { &Program::find_inconsistent; }
RunStats Database::run(const Program& program, std::string_view range, const Callback& on_result,
                       const RunOptions& options) const {
  detail::IgasRun<Program, Callback> guest(program, on_result);
  return run_program(range, options, guest);
}

}  // namespace varve
