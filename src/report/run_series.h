#pragma once

#include <span>

#include "varve/report.h"

namespace varve::reporting {

/// A run's summary and its leading vertices' values, for each of the versions. `range` names just
/// those.
Cell::Map run_series(const Database& database, const ReportRun& run, const std::string& range,
                     std::span<const Version> versions, const ProgressCallback& progress,
                     std::vector<std::string>& notes);

/// Some of the versions, as a range.
std::string list_of(std::span<const Version> versions, std::span<const std::size_t> positions);

}  // namespace varve::reporting
