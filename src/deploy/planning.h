#pragma once

#include "replication/placement/bidder.h"
#include "replication/placement/sizing.h"

namespace varve::deploying {

/// Checks the options, and reads their files.
placement::Bidder bidder_for(const PlanOptions& options, std::vector<std::string>& notes);

/// What a graph or a part is taken to need memory in proportion to.
inline std::uint64_t bulk_of(std::uint64_t vertices, std::uint64_t edges) {
  return edges + 8 * vertices;
}

/// With the sizes that the parts of a real cut have. The options' own size, if any, stands in for
/// all that.
placement::Division divide_version(const Database& database, const std::string& revision,
                                   const Measurement& measured, const placement::Bidder& bidder);

}  // namespace varve::deploying
