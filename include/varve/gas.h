// Running a gather-apply-scatter program of your own: see gas_program.h, and docs/gas.md.
#pragma once

#include "varve/database.h"
#include "varve/detail/gas_engine.h"
#include "varve/gas_program.h"

namespace varve {

namespace gas {

/// A program's final states in one version. It is valid during the callback that receives it.
template <class State>
class States {
 public:
  States(detail::GasGraph& graph, std::size_t version,
         std::function<const State&(detail::Slot)> state)
      : graph_(graph), version_(version), state_(std::move(state)) {}

  /// Null where the version lacks the vertex.
  const State* find(const Key& key) const {
    const auto slot = graph_.slot_of(key);
    return slot && has(*slot) ? &state_(*slot) : nullptr;
  }

  /// Calls `visit(const Key&, const State&)`, in key order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const detail::Slot slot : graph_.slots_by_key()) {
      if (has(slot)) visit(graph_.key(slot), state_(slot));
    }
  }

 private:
  bool has(detail::Slot slot) const {
    return (graph_.sets[graph_.presence[slot]] & detail::only(version_)) != 0;
  }

  detail::GasGraph& graph_;
  std::size_t version_;
  std::function<const State&(detail::Slot)> state_;
};

}  // namespace gas

/// Calls `on_result(const Version&, const gas::States<State>&)` for each version, in order.
template <class Program, class Callback>
  requires requires { typename Program::Sum; }
RunStats Database::run(const Program& program, std::string_view range, const Callback& on_result,
                       const RunOptions& options) const {
  using State = typename Program::State;
  return run_program(range, options, [&](detail::GasGraph& graph) {
    const detail::GasEdgeTable<Program> edges(graph, program);
    const auto deliver = [&](const auto& engine, std::size_t version, bool shared) {
      const gas::States<State> states(
          graph, version, [&](detail::Slot v) -> const State& { return engine.state(v, version); });
      graph.deliver(shared, [&] { on_result(*graph.versions[version], states); });
    };
    std::optional<detail::GasEngine<Program, true>> group;
    if (graph.versions.size() > 1) group.emplace(graph, program, edges, graph.sets.front()).start();
    const bool done_together = group && group->run();
    for (std::size_t version = 0; version < graph.versions.size(); ++version) {
      if (done_together) {
        deliver(*group, version, true);
        continue;
      }
      detail::GasEngine<Program, false> alone(graph, program, edges, detail::only(version));
      group ? alone.take_over(*group) : alone.start();
      alone.run();
      deliver(alone, version, false);
    }
  });
}

}  // namespace varve
