#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "varve/algorithms.h"
#include "varve/history.h"
#include "varve/run.h"

namespace varve::engines {

/// Which part of each result is wanted, as rows.
class Selection {
 public:
  /// With none of them, every vertex.
  struct Wanted {
    bool summary = false;
    bool changes = false;
    std::optional<std::uint64_t> top = {};
    std::set<Key> vertices = {};
  };

  /// Throws ErrorKind::invalid_argument where they do not go together.
  explicit Selection(Wanted wanted);

  bool is_summary() const { return wanted_.summary; }
  std::vector<std::string> columns(const Algorithm& algorithm) const;
  /// `row` has the first two cells.
  void for_each_row(std::vector<Value> row, const Version& version, const Result& result,
                    const std::function<void(const std::vector<Value>&)>& visit);
  /// For bisecting: values by key, or a summary's by column.
  Answer answer(const Algorithm& algorithm, const Result& result);
  /// On the vertices that were asked for, and that no result had.
  std::vector<std::string> notes() const;

 private:
  void for_each(const Result& result, const std::function<void(const Key&, const Value&)>& visit);

  Wanted wanted_;
  std::set<Key> unseen_;
};

}  // namespace varve::engines
