#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"
#include "storage/graph/root.h"
#include "varve/version.h"

namespace varve::storage {

Fingerprint empty_fingerprint(bool directed);

/// A version with nothing but the fingerprint and the counts of a root whose lists are sound.
/// `keys` are those of its slots.
Version totals_of(const Root& root, std::span<const KeyView> keys, const Names& names);

/// What a change adds to a fingerprint and to the counts. All three wrap around.
struct ChangeEffect {
  Hash128 sum = 0;
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;

  /// A version with nothing but those three.
  Version after(const Version& before) const;
};

/// Works out effects in O(changes). Thread-safe, while no names are added.
class ChangeHasher {
 public:
  /// `facts` is how many it will see in all.
  ChangeHasher(const Names& names, bool directed, std::size_t facts);

  ChangeEffect effect_of(const Changes& changes) const;

 private:
  Hash128 sum_of(const FactSet& facts, const BigVector<Hash128>& records) const;

  const Names& names_;
  bool directed_;
  BigVector<Hash128> keys_;  ///< Filled only where most keys will be needed.
};

}  // namespace varve::storage
