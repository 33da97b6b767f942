#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "varve/run.h"

namespace varve::engines {

using VisitValue = std::function<void(const Key&, const Value&)>;

/// A Result, but for its memory of other versions.
class VersionValues {
 public:
  virtual ~VersionValues() = default;
  virtual std::optional<Value> find(const Key& key) const = 0;
  virtual void for_each(const VisitValue& visit) const = 0;
  virtual std::vector<std::pair<Key, Value>> top(std::size_t count) const = 0;
  virtual std::vector<Value> summary() const = 0;
  /// The vertices that may have changed since the last call, or nothing where any may have.
  virtual std::optional<std::vector<Key>> take_touched() const { return std::nullopt; }
};

}  // namespace varve::engines
