// What can be rented. Money is in millionths, and time in seconds since 1970.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace varve::placement {

using Money = std::int64_t;
using Time = std::int64_t;

inline constexpr Time kHour = 3600;

inline double in_units(double money) { return money / 1e6; }
inline double in_gib(std::uint64_t bytes) { return std::ldexp(static_cast<double>(bytes), -30); }

struct MachineType {
  std::string name;
  std::uint64_t memory_bytes = 0;
  Money on_demand = 0;
  double interruption_rate = 0;  ///< In 30 days.
};

struct PriceChange {
  Time time;
  Money price;

  auto operator<=>(const PriceChange&) const = default;
};

/// The spot machines of one type in one zone.
struct Pool {
  MachineType type;
  std::string zone;
  std::vector<PriceChange> changes;  ///< Not empty, and strictly in order of time.

  /// How many changes are at or before the time.
  std::size_t known_at(Time time) const {
    return static_cast<std::size_t>(
        std::ranges::upper_bound(changes, time, {}, &PriceChange::time) - changes.begin());
  }
  /// Before the first change, that one's price.
  Money price_at(Time time) const {
    return changes[std::max<std::size_t>(known_at(time), 1) - 1].price;
  }
};

struct Catalogue {
  std::vector<MachineType> types;  ///< By memory, from the smallest.
  std::vector<Pool> pools;

  Time newest() const {
    return std::ranges::max(pools, {}, [](const Pool& pool) { return pool.changes.back().time; })
        .changes.back()
        .time;
  }
};

}  // namespace varve::placement
