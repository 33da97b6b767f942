// A folder with the latest copy of each part that a host has asked for.
#pragma once

#include <filesystem>

#include "replication/partition/part_message.h"

namespace varve::replication {

std::filesystem::path cache_path(const std::filesystem::path& cache,
                                 const PartitionOptions& options, std::uint32_t number);

/// Nothing for a file that is missing or damaged, since the host has it still.
std::shared_ptr<const PartMessage> open_cached(const std::filesystem::path& file);

/// Replaces the file in one step, and maps it.
std::shared_ptr<const PartMessage> store_cached(const std::filesystem::path& file,
                                                std::string_view message);

/// The message of the whole part after the difference.
std::string apply_part(const PartMessage& whole, const PartMessage& difference);

}  // namespace varve::replication
