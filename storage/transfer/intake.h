#pragma once

#include <memory>
#include <span>

#include "storage/folder.h"

namespace varve::storage {

/// Checks parcels as verify() would check their versions, and stores those that the database lacks.
/// No ref moves. Each must come after those that it needs. Returns how many it stored.
std::uint64_t take_in(const Folder& folder,
                      std::span<const std::shared_ptr<const Segment>> parcels);

}  // namespace varve::storage
