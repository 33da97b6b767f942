// A GAS program as a CSM program. Each of its rounds is one round of sync for the messages, and one
// more for the sums if it gathers. All replicas then have the same input, and each applies it.
#pragma once

#include "varve/detail/csm_engine.h"

namespace varve::detail {

template <class G>
struct GasOnCsmTypes {
  struct Sync {
    typename G::Sum sum = {};
    typename G::Message message = {};

    Sync& operator+=(const Sync& other) {
      sum += other.sum;
      message += other.message;
      return *this;
    }
    auto fields() { return std::tie(sum, message); }
  };

  struct State {
    typename G::State own = {};
    Sync input = {};
    typename G::Message message = {};  ///< It waits here while the sums travel.

    auto fields() { return std::tie(own, input, message); }
  };

  using Program =
      csm::Program<State, Sync, typename G::Sum, typename G::Message, typename G::EdgeState>;
};

template <class G>
struct GasOnCsm : GasOnCsmTypes<G>::Program {
  using Base = typename GasOnCsmTypes<G>::Program;
  using Own = typename G::State;
  using typename Base::EdgeState;
  using typename Base::Input;
  using typename Base::State;
  using typename Base::Sync;

  static constexpr std::uint64_t kSyncsPerRound = Gathers<G> ? 2 : 1;

  explicit GasOnCsm(G its_program)
      : Base{its_program.gather_edges, its_program.scatter_edges, 1, true, true},
        program(std::move(its_program)) {}

  State init(const csm::VertexView& vertex) const { return {program.init(vertex)}; }
  const Own& show(const State& state) const { return state.own; }

  bool starts_active([[maybe_unused]] const State& state) const {
    if constexpr (requires { &G::starts_active; }) return program.starts_active(state.own);
    return true;
  }

  EdgeState init_edge(const gas::EdgeView& edge) const {
    return CsmEdges<G>::state_of(program, edge);
  }
  bool gathers(const csm::Context& context) const { return context.round % kSyncsPerRound == 1; }

  auto gather(const State& state, const EdgeState& edge, const Own& neighbor) const
    requires Gathers<G>
  {
    return program.gather(state.own, edge, neighbor);
  }
  auto scatter(const State& state, const EdgeState& edge, const Own& neighbor) const
    requires Scatters<G>
  {
    return program.scatter(state.own, edge, neighbor);
  }
  void update_edge(const State& source, EdgeState& edge, const State& target) const
    requires UpdatesEdges<G>
  {
    program.update_edge(source.own, edge, target.own);
  }

  csm::Next apply(State& state, const Input& input) const {
    if (gathers(input.context))
      state.input.sum = input.sum;
    else
      state.input.message = input.message;
    return {.updated = true};
  }

  Sync sync_switch(State& state) const { return std::exchange(state.input, {}); }

  csm::Next merge_apply(State& state, const Sync& input, const csm::Context& context) const {
    if (Gathers<G> && !gathers(context)) {
      state.message = input.message;
      return {.again = true};
    }
    const gas::Next next = program.apply(
        state.own,
        {input.sum, Gathers<G> ? state.message : input.message, context.round / kSyncsPerRound});
    return {next.scatter, next.again};
  }

  Value value(const State& state, const csm::Context& /*context*/) const {
    if constexpr (requires { &G::value; })
      return program.value(state.own);
    else
      return Value(state.own);
  }

  G program;
};

template <class P>
std::unique_ptr<CsmRunner> make_runner(const P& program) {
  if constexpr (requires { typename P::Sync; })
    return std::make_unique<CsmEngine<P>>(program);
  else
    return std::make_unique<CsmEngine<GasOnCsm<P>>>(GasOnCsm<P>(program));
}

}  // namespace varve::detail
