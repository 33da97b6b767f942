#pragma once

#include <span>
#include <string>
#include <vector>

namespace varve::engines {

/// How the ranks of a job talk. All make the same calls, from one thread at a time.
class Transport {
 public:
  virtual ~Transport() = default;

  virtual unsigned rank() const = 0;
  virtual unsigned ranks() const = 0;

  /// Sends bytes to each rank, and returns those from each. Meanwhile it adds up `sums` over all
  /// ranks.
  virtual std::vector<std::string> exchange(std::vector<std::string> by_rank,
                                            std::span<double> sums) = 0;
};

}  // namespace varve::engines
