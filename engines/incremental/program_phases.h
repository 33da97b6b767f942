#pragma once

#include <functional>
#include <memory>

#include "engines/incremental/phases.h"
#include "varve/detail/igas_host.h"

namespace varve::engines {

/// The phases of a user's program. `check_in` is called between frontiers, and may throw.
std::unique_ptr<Phases> program_phases(GraphContext& context, detail::IgasGuest& guest,
                                       std::function<void()> check_in);

}  // namespace varve::engines
