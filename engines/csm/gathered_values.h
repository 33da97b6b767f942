#pragma once

#include <memory>
#include <optional>

#include "engines/algorithms/version_values.h"
#include "varve/algorithms.h"
#include "varve/version.h"

namespace varve::engines {

/// The result that the ranks' keys and values make. `bytes` must outlive it. The programs of wcc
/// and matching give numbers that the vertices of a group share, and those become keys here.
std::unique_ptr<VersionValues> gather_values(std::string_view bytes,
                                             const std::optional<Algorithm>& algorithm,
                                             const Version& version);

}  // namespace varve::engines
