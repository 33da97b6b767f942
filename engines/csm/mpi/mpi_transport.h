#pragma once

#include <chrono>

#include "engines/csm/transport.h"

namespace varve::engines {

/// MPI_COMM_WORLD. It starts MPI and ends it, so a process has just one.
class MpiTransport final : public Transport {
 public:
  MpiTransport();
  MpiTransport(const MpiTransport&) = delete;
  ~MpiTransport() override;

  unsigned rank() const override { return rank_; }
  unsigned ranks() const override { return ranks_; }
  unsigned ranks_on_this_host() const { return neighbors_; }
  std::vector<std::string> exchange(std::vector<std::string> by_rank,
                                    std::span<double> sums) override;

  /// Ends all ranks.
  [[noreturn]] static void abort(int status);

 private:
  unsigned rank_ = 0;
  unsigned ranks_ = 1;
  unsigned neighbors_ = 1;
  /// $VARVE_LINK_DELAY_US holds each exchange back, to stand in for a slower network.
  std::chrono::microseconds delay_ = {};
};

}  // namespace varve::engines
