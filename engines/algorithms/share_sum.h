#pragma once

#include <cstdint>

#include "varve/value.h"

namespace varve::engines {

/// A sum of numbers from 0 to 1, in fixed point. It does not depend on their order, and taking a
/// term out again leaves no trace.
class ShareSum {
 public:
  void add(double share) { total_ += static_cast<Total>(share * kUnit); }
  void remove(double share) { total_ -= static_cast<Total>(share * kUnit); }

  Value mean(std::uint64_t count) const {
    if (count == 0) return {};
    return static_cast<double>(total_) / kUnit / static_cast<double>(count);
  }

 private:
  __extension__ using Total = unsigned __int128;
  static constexpr double kUnit = 0x1p96;

  Total total_ = 0;
};

}  // namespace varve::engines
