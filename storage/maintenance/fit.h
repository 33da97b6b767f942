#pragma once

#include "storage/graph/layered_graph.h"

namespace varve::storage {

/// Throws ErrorKind::corrupt unless what the normalised changes remove is in the graph, what they
/// add is not, and no edge is left without an end.
void check_fit(const Changes& changes, const LayeredGraph& before);

}  // namespace varve::storage
