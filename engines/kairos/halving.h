// Sharing by halves. The answer is first found for the edges that all versions have. Each half of
// the versions then takes that state and adds the edges that all of its own have, and so on down to
// single versions. So edges are only ever added, each O(log n) times, and a state is split only
// where versions part (Afarin et al., "CommonGraph", ASPLOS 2023).
#pragma once

#include "engines/kairos/group_run.h"

namespace varve::engines {

/// Something that only some versions have: by default, an arc of the group's varied out-arcs.
struct Addition {
  Slot source;
  std::uint32_t index;
};

inline BigVector<Addition> varied_arcs(const storage::VersionGroup& group) {
  const detail::VariedArcs out = group.out();
  BigVector<Addition> arcs;
  arcs.reserve(out.begin(group.graph().slot_count()));
  for (Slot v = 0; v < group.graph().slot_count(); ++v) {
    for (std::uint32_t arc = out.begin(v); arc < out.end(v); ++arc) arcs.push_back({v, arc});
  }
  return arcs;
}

/// `versions_of(Addition)` gives the versions that have one. `add(State&, additions)` takes some
/// in, in their first order, with the context on the edges that the state then stands for.
/// `finish(State&&)` gives one version's Values.
template <class VersionsOf, class Add, class Finish>
struct Halving {
  GroupRun& run;
  VersionsOf versions_of;
  Add add;
  Finish finish;

  template <class State>
  void descend(State state, BigVector<Addition> waiting, std::size_t from, std::size_t to) const {
    if (to - from == 1) return run.deliver(from, finish(std::move(state)));
    const std::size_t middle = (from + to) / 2;
    {
      State copy = state;
      BigVector<Addition> left = enter(copy, waiting, from, middle);
      descend(std::move(copy), std::move(left), from, middle);
    }
    waiting = enter(state, waiting, middle, to);
    descend(std::move(state), std::move(waiting), middle, to);
  }

  /// Returns the additions that only some of the versions in [from, to) have.
  template <class State>
  BigVector<Addition> enter(State& state, const BigVector<Addition>& waiting, std::size_t from,
                            std::size_t to) const {
    const VersionSet half = detail::versions_between(from, to);
    // Each goes to the end of both lists, and stays in one at most: a branch could not be
    // predicted.
    BigVector<Addition> now(waiting.size());
    BigVector<Addition> later(waiting.size());
    std::size_t now_count = 0;
    std::size_t later_count = 0;
    for (const Addition addition : waiting) {
      const VersionSet versions = versions_of(addition) & half;
      now[now_count] = later[later_count] = addition;
      now_count += versions == half;
      later_count += std::size_t{versions != 0} - std::size_t{versions == half};
    }
    now.resize(now_count);
    later.resize(later_count);
    run.view_common(half);
    if (!now.empty()) add(state, std::span<const Addition>(now));
    return later;
  }
};

/// Adds the group's varied arcs to a state for its shared ones.
template <class State, class Add, class Finish>
void share_by_halves(GroupRun& run, State shared, const Add& add, const Finish& finish) {
  const auto versions_of = [sets = run.group().sets(), arcs = run.group().out()](Addition arc) {
    return sets[arcs.sets[arc.index]];
  };
  Halving<decltype(versions_of), Add, Finish>{run, versions_of, add, finish}.descend(
      std::move(shared), varied_arcs(run.group()), 0, run.group().size());
}

template <class State, class Add>
void share_by_halves(GroupRun& run, State shared, const Add& add) {
  share_by_halves(run, std::move(shared), add,
                  [](State&& state) { return Values(std::move(state)); });
}

}  // namespace varve::engines
