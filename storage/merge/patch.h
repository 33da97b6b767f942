#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "storage/graph/element.h"
#include "storage/graph/record.h"
#include "storage/writer.h"
#include "varve/merge.h"

namespace varve::storage {

/// The rows of a diff, checked against a branch's head. It has the turn to write while it lives.
class Patch {
 public:
  /// `place` tells users where the row with a given position is.
  Patch(const Folder& folder, WriteOptions options,
        std::function<std::string(std::uint64_t)> place);

  void add(const Change& row, std::uint64_t position);
  /// Nothing where the rows change nothing. The patch is of no further use.
  std::optional<Version> commit(const std::string& default_message);

 private:
  struct Edit {
    Change::Action action;
    RecordView before;
    Record record;
    std::uint64_t position;  ///< Of its first row.
    bool has_own_row = false;
  };

  Element element_of(const Change& row);
  Edit& edit_for(const Change& row, std::uint64_t position);
  void edit_label(Edit& edit, const Change& row);
  void edit_property(Edit& edit, const Change& row);
  void check_whole(const Element& element, const Edit& edit);
  void add_ends(const Element& edge, std::uint64_t position);
  std::string spell(const Element& element);
  /// Throws what `check` throws, with the row's place in front.
  void at(std::uint64_t position, FunctionRef<void()> check) const;

  WriteOptions options_;
  std::function<std::string(std::uint64_t)> place_;
  Writer writer_;
  LayeredGraph graph_;
  std::map<Element, Edit> edits_;
};

}  // namespace varve::storage
