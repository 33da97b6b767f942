#include <fmt/format.h>

#include "replication/placement/sizing.h"
#include "storage/util/text.h"

namespace varve::placement {
namespace {

std::uint64_t divided_up(std::uint64_t bytes, std::uint64_t by) { return (bytes + by - 1) / by; }

Division::Class fitted(std::uint64_t bytes, const MachineType& type) {
  const std::uint64_t count =
      std::clamp<std::uint64_t>(divided_up(bytes, type.memory_bytes), 1, 1 << 30);
  return {static_cast<std::uint32_t>(count), divided_up(bytes, count), type.memory_bytes};
}

/// The largest with up to four times the memory of the cold parts' machine, or else the next larger
/// one.
const MachineType& type_for_hot(std::span<const MachineType> types, const MachineType& cold) {
  const MachineType* hot = &cold;
  for (const MachineType& type : types) {
    if (type.memory_bytes <= 4 * cold.memory_bytes || hot->memory_bytes <= cold.memory_bytes)
      hot = &type;
  }
  return *hot;
}

}  // namespace

std::vector<std::uint64_t> Division::part_bytes() const {
  std::vector<std::uint64_t> sizes(hot.count, hot.bytes);
  sizes.resize(hot.count + cold.count, cold.bytes);
  return sizes;
}

PartitionOptions Division::partitions() const {
  return {.parts = hot.count + cold.count,
          .method = hot.count > 0 ? PartitionMethod::hot_cold : PartitionMethod::ginger,
          .hot_parts = hot.count};
}

Division divide(std::uint64_t bytes, std::span<const MachineType> types, Goal goal,
                std::uint32_t max_parts) {
  for (const MachineType& type : goal == Goal::speed ? types.last(1) : types) {
    const Division even{{}, fitted(bytes, type)};
    const Division apart{fitted(bytes / 2, type_for_hot(types, type)),
                         fitted(bytes - bytes / 2, type)};
    const bool separates = goal == Goal::balanced && even.cold.count > 1;
    if (separates && apart.hot.count + apart.cold.count <= max_parts) return apart;
    if ((!separates || &type == &types.back()) && even.cold.count <= max_parts) return even;
  }
  throw Error(ErrorKind::bad_input,
              fmt::format("a part of {:.4g} GiB fits no machine: the largest, {}, has {:.4g} GiB",
                          in_gib(divided_up(bytes, max_parts)),
                          storage::in_quotes(types.back().name), in_gib(types.back().memory_bytes)),
              "allow more parts with --max-parts, up to 4,096, or list a larger machine");
}

}  // namespace varve::placement
