// Label propagation keeps the labels of every round. The next version shares them all, and votes
// again only where a vertex's edges, or its neighbours' labels in the round before, differ.
#include <algorithm>
#include "engines/algorithms/cdlp/cdlp.h"
#include "engines/algorithms/per_thread.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

struct Voter {
  NeighborReader reader;
  LabelVote vote;
  std::vector<Slot> affected;
};

void drop_repeats(std::vector<Slot>& slots, std::vector<bool>& seen) {
  std::erase_if(slots, [&](Slot v) { return seen[v] || (seen[v] = true, false); });
  for (const Slot v : slots) seen[v] = false;
}

/// `rounds` starts with the labels before the first. Gives up, with false, where running afresh
/// would be quicker.
bool vote_again(const GraphView& view, const std::vector<Slot>& ends,
                std::vector<Communities>& rounds) {
  std::uint64_t budget = (view.rough_arcs / 3 + 2 * std::uint64_t{view.slots}) * rounds.size();
  PerThread<Voter> voters;
  std::vector<bool> seen(view.slots);
  std::vector<Slot> stale;
  for (std::size_t round = 1; round < rounds.size(); ++round) {
    stale.insert(stale.end(), ends.begin(), ends.end());
    drop_repeats(stale, seen);
    std::uint64_t cost = 0;
    for (const Slot v : stale)
      cost += std::uint64_t{8} + view.out.shared.degree(v) +
              (view.directed ? view.in.shared.degree(v) : 0);
    if (cost * (round == 1 ? rounds.size() : 1) > budget) return false;
    budget -= cost;
    voters.for_each(stale.size(), [&](Slot i, Voter& voter) {
      const Slot v = stale[i];
      const Neighbors neighbors = voter.reader.read(view, v);
      const std::uint32_t label = voter.vote(v, neighbors, rounds[round - 1]);
      if (std::exchange(rounds[round][v], label) != label)
        voter.affected.insert(voter.affected.end(), neighbors.slots.begin(), neighbors.slots.end());
    });
    stale.clear();
    voters.for_all([&](Voter& voter) {
      stale.insert(stale.end(), voter.affected.begin(), voter.affected.end());
      voter.affected.clear();
    });
  }
  return true;
}

}  // namespace

void share_communities(GroupRun& run, const Cdlp& settings, std::size_t memory_bytes) {
  const storage::VersionGroup& group = run.group();
  const std::size_t round_bytes =
      sizeof(Communities) + group.graph().slot_count() * sizeof(std::uint32_t);
  if (settings.iterations > memory_bytes / round_bytes) return run.run_apart();
  run.view_version(0);
  std::vector<Communities> rounds = {own_communities(run.context())};
  propagate_labels(run.context(), settings.iterations,
                   [&](const Communities& labels) { rounds.push_back(labels); });
  run.deliver(0, named_communities(run.context(), rounds.back()));

  const BigVector<Addition> arcs = varied_arcs(group);
  const detail::VariedArcs varied = group.out();
  for (std::size_t version = 1; version < group.size(); ++version) {
    std::vector<Slot> ends;
    for (const auto [source, arc] : arcs) {
      if (detail::count_of(group.sets()[varied.sets[arc]] >> (version - 1) & 3) == 1)
        ends.insert(ends.end(), {source, varied.targets[arc]});
    }
    if (!vote_again(run.view_version(version), ends, rounds))
      return run.run_apart(version, group.size());
    run.deliver(version, named_communities(run.context(), rounds.back()));
  }
}

}  // namespace varve::engines
