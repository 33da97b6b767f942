// Asking when and why a thing changed.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "varve/diff.h"
#include "varve/progress.h"
#include "varve/run.h"

namespace varve {

struct ReflogEntry {
  Timestamp time;      ///< By the wall clock.
  std::string ref;     ///< A branch, a tag or "HEAD".
  std::string action;  ///< As in "commit", "reset" or "delete branch".
  std::optional<Version> before;
  std::optional<Version> after;
};

struct HistoryOptions {
  /// The changes along this version's line of first parents.
  std::string revision = "HEAD";
  /// Only the edges from the vertex to this one, of every type and key.
  std::optional<Key> target = {};
  /// Whether a vertex's history has the changes of its edges too.
  bool edges = true;
};

using HistoryCallback = std::function<void(const Version&, const Change&)>;

struct BlameOptions {
  std::string revision = "HEAD";
  /// Only the edges from and to this vertex.
  std::optional<Key> vertex = {};
  ProgressCallback progress = {};
};

using BlameCallback = std::function<void(const EdgeId&, const Version&)>;

/// The part of a result that matters: values under distinct names, in any order. An absent value is
/// the same as none.
using Answer = std::vector<std::pair<Key, Value>>;

struct BisectOptions {
  /// Without it, the answer is every vertex's value.
  std::function<Answer(const Result&)> answer = {};
  /// Runs on every version, and finds every change.
  bool scan = false;
  RunOptions run = {};
};

/// A version whose answer differs from that of the version before it in the range.
struct AnswerChange {
  struct Difference {
    Key name;
    Value before;
    Value after;
  };

  Version version;
  std::vector<Difference> differences;  ///< In key order.
};

using BisectCallback = std::function<void(const AnswerChange&)>;

}  // namespace varve
