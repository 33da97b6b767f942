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
  /// The ranks run the versions that rank 0 is told of, one by one, in place of a range. `first` is
  /// then the place of the first among all that ran on this cut.
  bool takes_orders = false;
  std::string anchor = {};                       ///< Empty means the last of the range.
  std::vector<std::uint32_t> rank_of_part = {};  ///< Empty means in turn.
  /// Each replica's count of messages is handed in, in place of the values.
  bool counts_messages = false;

  std::string encode() const;
  static Job decode(std::string_view bytes);
};

/// Throws ErrorKind::invalid_argument for settings that make no sense.
void check_job(const Job& job);

/// An order starts with one of these, and an empty one ends the job. Each is answered by a report.
enum class Order : char { run = 'R', checkpoint = 'C' };

/// Equal for equal settings of one algorithm.
std::string settings_bytes(Algorithm algorithm);

/// NAME or NAME:SLOTS, which nothing could take for a flag or for more than one word.
bool is_host(std::string_view host);

}  // namespace varve::engines
