// Answers that a new edge changes only at its own two ends.
#include "engines/algorithms/degree/degree.h"
#include "engines/algorithms/matching/matching.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {

void share_degrees(GroupRun& run, const Degree& settings) {
  const bool directed = run.group().graph().directed();
  const Slot* targets = run.group().out().targets;
  share_by_halves(run, degree(run.view_common(run.all()), settings), [&](auto& degrees, auto arcs) {
    for (const auto [source, arc] : arcs) {
      degrees[source] += !directed || settings.direction != Direction::in;
      degrees[targets[arc]] +=
          directed ? settings.direction != Direction::out : targets[arc] == source;
    }
  });
}

void share_matching(GroupRun& run, const Matching& settings) {
  BigVector<std::uint8_t> left = left_side(run.context(), settings);
  Slot last_present = UINT32_MAX;
  for (const auto& [slot, row, versions] : run.group().varied_vertices()) {
    if (row == storage::kNoRow) continue;
    const bool on_left = is_left(run.context(), settings, slot, row);
    if (std::exchange(last_present, slot) == slot && on_left != (left[slot] != 0))
      return run.run_apart();  // It changes sides.
    left[slot] = on_left;
  }
  const Slot* targets = run.group().out().targets;
  share_by_halves(run, match(run.view_common(run.all()), left), [&](auto& partners, auto arcs) {
    for (const auto [source, arc] : arcs) {
      const Slot target = targets[arc];
      if (left[source] == left[target] || partners[source] != kNoPartner ||
          partners[target] != kNoPartner)
        continue;
      partners[source] = VertexRef{target};
      partners[target] = VertexRef{source};
    }
  });
}

}  // namespace varve::engines
