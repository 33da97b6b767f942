// Consolidated state: one value for all versions, and a few more for those that differ. Not public.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>
#include "varve/detail/arc_view.h"

namespace varve::detail {

/// A value for each item. Without `kMany` it is a plain array. Threads may each change other items.
template <class T, bool kMany>
class Versioned {
 public:
  explicit Versioned(std::size_t count = 0) : cells_(count), splits_(kMany ? count : 0) {}

  std::size_t size() const { return cells_.size(); }
  bool is_split(std::size_t item) const { return kMany && splits_[item] != nullptr; }
  std::size_t split_count(std::size_t item) const {
    return is_split(item) ? splits_[item]->size() : 0;
  }
  /// That of the versions that have none of their own.
  const T& shared(std::size_t item) const { return cells_[item].value; }
  T& shared(std::size_t item) { return cells_[item].value; }

  const T& at(std::size_t item, std::size_t version) const {
    const T* found = nullptr;
    for_each(item, only(version), [&](VersionSet, const T& value) { found = &value; });
    return *found;
  }

  /// Calls `visit(versions, value)` for each value that some of `within` have.
  template <class Visit>
  void for_each(std::size_t item, VersionSet within, Visit&& visit) const {
    if (is_split(item)) {
      for (const Split& split : *splits_[item]) {
        if (const VersionSet part = split.versions & within; part != 0) visit(part, split.value);
        within &= ~split.versions;
      }
    }
    if (!kMany || within != 0) visit(within, shared(item));
  }

  /// Calls `change(versions, value)` likewise, after giving those versions a copy of each value
  /// that they share with others. `present` are all the versions that have the item.
  template <class Change>
  void update(std::size_t item, VersionSet within, VersionSet present, Change&& change) {
    for (std::size_t i = 0, count = split_count(item); i < count && within != 0; ++i) {
      std::vector<Split>& splits = *splits_[item];
      const VersionSet versions = splits[i].versions;
      const VersionSet part = versions & within;
      within &= ~versions;
      present &= ~versions;
      if (part == 0) continue;
      if (part != versions) {
        splits[i].versions ^= part;
        splits.push_back({part, splits[i].value});
      }
      change(part, (part != versions ? splits.back() : splits[i]).value);
    }
    if (!kMany || (within != 0 && within == present)) return void(change(within, shared(item)));
    if (within == 0) return;
    if (!is_split(item)) splits_[item] = std::make_unique<std::vector<Split>>();
    splits_[item]->push_back({within, shared(item)});
    change(within, splits_[item]->back().value);
  }

  /// Folds the values that `is_close(shared, other)` back into the shared one, and joins equal
  /// ones.
  template <class IsClose>
  void fold(std::size_t item, VersionSet present, IsClose&& is_close) {
    if (!is_split(item)) return;
    std::vector<Split>& splits = *splits_[item];
    for (const Split& split : splits) present &= ~split.versions;
    if (present == 0) {
      const auto widest = std::ranges::max_element(
          splits, {}, [](const Split& split) { return count_of(split.versions); });
      shared(item) = std::move(widest->value);
      splits.erase(widest);
    }
    // Comparing all pairs would cost more than the few that it finds could save.
    constexpr std::ptrdiff_t kLookBack = 8;
    auto kept = splits.begin();
    for (Split& split : splits) {
      if (split.value == shared(item) || is_close(shared(item), split.value)) continue;
      const auto same = std::ranges::find(kept - std::min(kLookBack, kept - splits.begin()), kept,
                                          split.value, &Split::value);
      if (same != kept)
        same->versions |= split.versions;
      else if (&*kept++ != &split)
        *same = std::move(split);
    }
    splits.erase(kept, splits.end());
    if (splits.empty()) splits_[item].reset();
  }

  void reset(std::size_t item) {
    shared(item) = T();
    if (is_split(item)) splits_[item].reset();
  }

 private:
  struct Cell {
    T value = {};
  };
  struct Split {
    VersionSet versions;
    T value;
  };

  std::vector<Cell> cells_;
  std::vector<std::unique_ptr<std::vector<Split>>> splits_;
};

/// Sums of terms that each count in some versions. Versions with the same terms share one sum.
template <class Sum>
class PartialSums {
 public:
  void start(VersionSet versions) {
    parts_.assign(1, {versions, Sum()});
    versions_ = versions;
    apart_ = false;
  }

  /// Returns the work that it took. Requires versions among those that it started with.
  std::size_t add(VersionSet versions, const Sum& term) {
    if (apart_) {
      for_each_version(versions, [&](std::size_t version) { parts_[version].sum += term; });
      return count_of(versions);
    }
    for (std::size_t i = 0, count = parts_.size(); i < count; ++i) {
      const VersionSet part = parts_[i].versions & versions;
      if (part == 0) continue;
      const bool splits = part != parts_[i].versions;
      if (splits) {
        parts_[i].versions ^= part;
        parts_.push_back({part, parts_[i].sum});
      }
      (splits ? parts_.back() : parts_[i]).sum += term;
    }
    const std::size_t work = parts_.size();
    if (work > 8 && work > count_of(versions_) / 4) set_apart();
    return work;
  }

  template <class Visit>
  void for_each(Visit&& visit) {
    for (Part& part : parts_) {
      if (part.versions != 0) visit(part.versions, part.sum);
    }
  }

 private:
  struct Part {
    VersionSet versions = 0;
    Sum sum = {};
  };

  /// With this many parts, a sum for each version is quicker to find.
  void set_apart() {
    std::vector<Part> apart;
    for (const Part& part : parts_) {
      for_each_version(part.versions, [&](std::size_t version) {
        apart.resize(std::max(apart.size(), version + 1));
        apart[version] = {only(version), part.sum};
      });
    }
    parts_ = std::move(apart);
    apart_ = true;
  }

  std::vector<Part> parts_;
  VersionSet versions_ = 0;
  bool apart_ = false;
};

}  // namespace varve::detail
