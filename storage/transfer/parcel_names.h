#pragma once

#include "storage/graph/translation.h"
#include "storage/transfer/parcel.h"

namespace varve::storage {

/// Leads from a parcel's numbering to a database's, to which it adds the names that it lacks. It
/// throws Error for whatever the data model rules out.
class ParcelNames {
 public:
  ParcelNames(const Parcel& parcel, Names& names, bool directed);

  /// By position in the parcel's keys.
  const BigVector<KeyId>& ids() const { return ids_; }

  /// The result is normalised, and names no element twice on a side.
  Changes translate(Changes changes);
  ImportState translate(ImportState state);

  /// Whether the root's records mean the same here, byte for byte.
  bool can_keep(const Root& root);

 private:
  enum Use : std::uint8_t { kVertex = 1, kEdge = 2 };

  /// What each record may be the record of.
  template <class Table>
  BigVector<std::uint8_t> uses_of(const Table& records) const;
  static void check_uses(std::span<const Row> rows, Use use, const BigVector<std::uint8_t>& uses);
  void renumber(Facts& facts, Use use, const BigVector<std::uint8_t>& uses) const;

  const Names& symbols_;
  Translation translation_;
  bool directed_;
  BigVector<KeyId> ids_;
};

}  // namespace varve::storage
