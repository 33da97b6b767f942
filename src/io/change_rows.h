// The rows of diffs, of an element's history and of conflicts.
#pragma once

#include <string>
#include <vector>

#include "varve/diff.h"
#include "varve/merge.h"

namespace varve::io {

std::vector<std::string> change_columns();
std::vector<Value> change_row(const Change& change);

std::vector<std::string> stat_columns();
std::vector<std::vector<Value>> stat_rows(const DiffStat& stat);

std::vector<std::string> history_columns();
/// `id` is what the row calls the version.
std::vector<Value> history_row(std::string id, const Version& version, const Change& change);

/// Under kConflictColumns, in the form that read_conflicts() takes.
std::vector<Value> conflict_row(const Conflict& conflict);

}  // namespace varve::io
