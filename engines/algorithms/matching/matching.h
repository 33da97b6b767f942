#pragma once

#include "engines/algorithms/slot_result.h"

namespace varve::engines {

inline constexpr VertexRef kNoPartner{kUnreached};

/// Whether a vertex with this slot and record is on the left side.
bool is_left(const GraphContext& context, const Matching& settings, Slot slot, storage::Row row);
/// The same by slot, for the context's version.
BigVector<std::uint8_t> left_side(const GraphContext& context, const Matching& settings);

/// Partners by slot.
BigVector<VertexRef> match(const GraphView& view, const BigVector<std::uint8_t>& left);

}  // namespace varve::engines
