#include "storage/graph/record_table.h"

#include "storage/util/hash.h"

namespace varve::storage {
namespace {

constexpr std::size_t kMaxRecent = std::size_t{1} << 18;
constexpr std::size_t kMaxRows = 4'000'000'000;
constexpr std::size_t kWays = 4;

}  // namespace

Row RecordList::add(std::string_view record) {
  if (record.empty()) return 0;
  // Growing forgets the recent rows, at the price of one more copy of each.
  if (recent_.size() < 2 * kMaxRecent && size() * 16 > recent_.size()) {
    recent_.assign(recent_.empty() ? 128 : recent_.size() * 16, 0);
  }
  // A set has its rows, and then a part of each one's hash, which spares reading other records.
  const std::uint64_t hash = hash64(record);
  const auto tag = static_cast<std::uint32_t>(hash >> 32);
  Row* const set = &recent_[(hash * 2 * kWays) & (recent_.size() - 1)];
  for (std::size_t way = 0; way < kWays; ++way) {
    if (set[kWays + way] == tag && (*this)[set[way]] == record) return set[way];
  }
  if (size() >= kMaxRows) {
    throw Error(ErrorKind::limit,
                "a version holds at most 4,000,000,000 distinct sets of properties",
                "split the graph among databases");
  }
  bytes_.insert(bytes_.end(), record.begin(), record.end());
  ends_.push_back(bytes_.size());
  std::copy_backward(set, set + 2 * kWays - 1, set + 2 * kWays);
  set[kWays] = tag;
  return set[0] = static_cast<Row>(ends_.size());
}

void RecordList::add_arrays_to(std::vector<std::string_view>& arrays) const {
  arrays.insert(arrays.end(), {bytes_of(ends_), bytes_of(bytes_)});
}

}  // namespace varve::storage
