#pragma once

#include "storage/dictionary/dictionary.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// Each throws ErrorKind::invalid_argument for settings that are missing or out of range.
void check_settings(const Algorithm& algorithm, const RunOptions& options);
void check_options(const RunOptions& options);

/// The source of a Bfs or an Sssp. Throws as check_settings() does.
const Key& required_source(const std::optional<Key>& source);

/// Remarks on settings that name what no version of the database has.
std::vector<std::string> doubtful_settings(const Algorithm& algorithm, const storage::Names& names);
std::vector<std::string> doubtful_options(const RunOptions& options, const storage::Names& names);

}  // namespace varve::engines
