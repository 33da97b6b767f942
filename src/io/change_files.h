// Diffs and lists of conflicts as rows: the words in them, and reading them back.
#pragma once

#include <array>

#include "src/io/row_file.h"
#include "varve/diff.h"

namespace varve::io {

inline constexpr std::array kChangeColumns = {"change", "kind",     "src", "dst", "type",
                                              "key",    "property", "old", "new"};
inline constexpr std::array kConflictColumns = {"conflict", "kind",   "src",      "dst",
                                                "type",     "key",    "property", "base",
                                                "ours",     "theirs", "take",     "value"};

/// In the order of Change::Action, Conflict::Kind and Conflict::Take.
inline constexpr std::array kActionWords = {"add", "remove", "change"};
inline constexpr std::array kConflictWords = {"property", "removed", "dangling"};
inline constexpr std::array kTakeWords = {"", "ours", "theirs", "value"};

void read_changes(const RowFile& file,
                  storage::FunctionRef<void(const Change&, std::uint64_t line)> visit);

}  // namespace varve::io
