#pragma once

#include <variant>
#include "engines/algorithms/slot_result.h"

namespace varve::engines {

/// A kernel's array, by slot.
using Values = std::variant<BigVector<double>, BigVector<std::uint32_t>, BigVector<std::uint64_t>,
                            BigVector<VertexRef>>;

/// Runs the algorithm's kernel on the context's view.
Values compute(const Algorithm& algorithm, GraphContext& context);

/// Valid until the context moves on.
std::unique_ptr<VersionValues> result_of(const Algorithm& algorithm, GraphContext& context,
                                         Values values);

}  // namespace varve::engines
