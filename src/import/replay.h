// Turns events into the change at each step. One sort brings each edge's events together, so an
// edge is looked up in the head once, however many versions the import makes.
#pragma once

#include <vector>

#include "src/import/timeline.h"
#include "varve/import.h"

namespace varve::importing {

/// The facts of one step. Their rows are those of the replay's records.
struct StepFacts {
  storage::FactSet removed;
  storage::FactSet added;

  std::size_t size() const { return removed.size() + added.size(); }
};

/// What vertex files say. Each list has a vertex once at most.
struct VertexListing {
  storage::Facts earlier;       ///< From earlier imports: they apply when a vertex appears.
  storage::Facts fresh;         ///< These apply at step 1 too.
  bool without_events = false;  ///< The fresh ones are present even if they have no edge.
};

struct Replay {
  Timeline& timeline;
  storage::RecordList& records;
  storage::Names& names;
  const storage::LayeredGraph* base;  ///< Null for the empty graph.
  ImportSummary& summary;
  std::vector<StepFacts> steps = std::vector<StepFacts>(timeline.steps());
};

/// `automatic` makes parallel edges of rows that differ, and `keep` does as `last`.
void replay_edges(Replay& replay, Repeats repeats);

/// Requires replay_edges().
void replay_vertices(Replay& replay, const VertexListing& listing);

}  // namespace varve::importing
