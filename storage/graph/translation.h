#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"

namespace varve::storage {

/// Spells facts in the ids of other dictionaries, to which it adds the names that they lack.
class Translation {
 public:
  Translation(const Names& from, Names& to, bool directed);

  /// Leaves them normalised.
  void translate(Changes& changes);
  /// The rows stay as they are, so translate their records too.
  void translate_vertices(Facts& vertices);
  void translate_edges(Facts& edges);
  /// `users` are all the facts that have rows in `records`. Records that none uses are left out.
  void translate_records(RecordList& records, std::initializer_list<Facts*> users);

  std::string record(std::string_view bytes);

 private:
  KeyId key(KeyId id);
  Symbol symbol(Symbol id);

  const Names& from_;
  Names& to_;
  bool directed_;
  BigVector<KeyId> keys_;
  BigVector<Symbol> symbols_;
};

}  // namespace varve::storage
