#pragma once

#include <algorithm>
#include <cstdint>

namespace varve::engines {

/// Lets ever more turns pass after failures in a row, so that attempts in vain cost little.
class BackOff {
 public:
  /// Whether to try at this turn.
  bool take_turn() { return waits_ == 0 || (--waits_, false); }
  bool waits() const { return waits_ > 0; }
  unsigned failures() const { return failures_; }

  void note(bool succeeded) {
    failures_ = succeeded ? 0 : failures_ + 1;
    waits_ = succeeded ? 0 : (1U << std::min(2 * failures_ - 2, 6U)) - 1;
  }

 private:
  unsigned failures_ = 0;
  unsigned waits_ = 0;
};

}  // namespace varve::engines
