#include "engines/kairos/lanes/lane_blocks.h"

#include "engines/algorithms/wcc/wcc.h"

namespace varve::engines {

LaneBlocks::LaneBlocks(GroupRun& run) {
  constexpr std::uint64_t kBlockWork = 16384;
  constexpr std::uint64_t kWorkPerVertex = 16;
  const GraphView shared = run.view_common(run.all());
  const BigVector<VertexRef> parts = wcc(run.context());
  Slot hub = 0;
  for (Slot v = 0; v < shared.slots; ++v)
    hub = shared.in.degree(v) > shared.in.degree(hub) ? v : hub;

  const detail::VariedArcs in = run.group().in();
  const detail::VariedArcs out = run.group().out();
  for (const bool in_giant : {true, false}) {
    giant_blocks = starts.size();
    std::uint64_t work = kBlockWork;
    for (Slot v = 0; v < shared.slots; ++v) {
      if ((parts[v] == parts[hub]) != in_giant) continue;
      const std::uint64_t arcs = shared.in.degree(v) + in.end(v) - in.begin(v);
      if (arcs == 0 && shared.out.degree(v) == 0 && out.begin(v) == out.end(v) &&
          run.group().presence()[v] == storage::VersionGroup::kAll)
        continue;
      if (work >= kBlockWork) {
        starts.push_back(slots.size());
        work = 0;
      }
      work += arcs + kWorkPerVertex;
      slots.push_back(v);
    }
  }
  starts.push_back(slots.size());
  idle = shared.slots - slots.size();
}

}  // namespace varve::engines
