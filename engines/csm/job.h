#pragma once

#include <optional>
#include <string>

#include "varve/distributed.h"

namespace varve::engines {

/// What all ranks are to do.
struct Job {
  std::string address;
  std::string range;
  std::optional<Algorithm> algorithm;  ///< Absent for a worker's own program.
  ClusterOptions options;
  /// How many versions of the range were done before a restart.
  std::uint64_t first = 0;

  std::string encode() const;
  static Job decode(std::string_view bytes);
};

/// Throws ErrorKind::invalid_argument for settings that make no sense.
void check_job(const Job& job);

}  // namespace varve::engines
