#include "src/import/edge_groups.h"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "storage/graph/record.h"
#include "storage/util/prefetch.h"

namespace varve::importing {

using namespace storage;

EdgeGroups::EdgeGroups(Facts& rows, RecordList& records)
    : rows_(rows), records_(records), ends_(rows.ends), order_(rows.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  parallel_sort(ends_, order_);
}

void EdgeGroups::for_each(FunctionRef<void(Ends, std::span<const std::uint32_t>)> visit) {
  const auto identity = [&](std::uint32_t position) { return edge_identity(record(position)); };
  for (std::size_t first = 0, last = 0; first < ends_.size(); first = last) {
    while (last < ends_.size() && ends_[last] == ends_[first]) ++last;
    // A visit reads the row, and in this order rows lie all over memory.
    if (const std::size_t ahead = last + 16; ahead < rows_.rows.size())
      prefetch_memory(&rows_.rows[order_[ahead]]);
    std::span<std::uint32_t> rest = std::span(order_).subspan(first, last - first);
    if (rest.size() == 1 || rows_.rows.empty()) {
      visit(ends_[first], rest);
      continue;
    }
    if (!std::ranges::is_sorted(rest, {}, identity)) std::ranges::stable_sort(rest, {}, identity);
    while (!rest.empty()) {
      const auto size = static_cast<std::size_t>(
          std::ranges::upper_bound(rest, identity(rest[0]), {}, identity) - rest.begin());
      visit(ends_[first], rest.first(size));
      rest = rest.subspan(size);
    }
  }
}

std::uint64_t EdgeGroups::give_keys(Ends ends, std::span<const std::uint32_t> positions,
                                    bool one_per_value, const Names& names,
                                    const LayeredGraph* taken) {
  rows_.rows.resize(rows_.size(), 0);
  std::map<Hash128, std::uint64_t> occurrences;
  for (const std::uint32_t position : positions) {
    const Hash128 values = record_digest(record(position), names);
    Record keyed = Record::decode(record(position));
    const auto record_of = [&](std::uint64_t occurrence) {
      keyed.key =
          fmt::format("{:016x}", static_cast<std::uint64_t>(hash128(values, occurrence, 0, 0)));
      return keyed.encode();
    };
    const auto is_taken = [&](std::uint64_t occurrence) {
      return taken != nullptr && taken->find_edge(ends, edge_identity(record_of(occurrence)));
    };
    std::uint64_t& next = occurrences[values];
    // Leaps find a free number in a few lookups, however many are taken.
    while (is_taken(next)) {
      std::uint64_t leap = 1;
      while (is_taken(next + 2 * leap - 1)) leap *= 2;
      next += leap;
    }
    rows_.rows[position] = records_.add(record_of(one_per_value ? 0 : next++));
  }
  return one_per_value ? occurrences.size() : positions.size();
}

std::uint64_t EdgeGroups::make_parallel(Parallel which, const Names& names,
                                        const LayeredGraph* taken) {
  std::uint64_t made = 0;
  for_each([&](Ends ends, std::span<const std::uint32_t> positions) {
    const auto same_as_first = [&](std::uint32_t position) {
      return record(position) == record(positions[0]);
    };
    const bool differ = !std::ranges::all_of(positions.subspan(1), same_as_first);
    if (which == Parallel::different ? !differ
                                     : which == Parallel::repeated && positions.size() == 1)
      return;
    const std::string key = Record::decode(record(positions[0])).key;
    if (key.empty()) {
      made += give_keys(ends, positions, which == Parallel::different, names, taken);
    } else if (differ && which != Parallel::all) {
      throw Error(
          ErrorKind::bad_input,
          fmt::format(
              "rows with different values name the same edge, from {} to {} with the key {}",
              in_quotes(names.keys[source_of(ends)].to_key().to_string()),
              in_quotes(names.keys[target_of(ends)].to_key().to_string()), in_quotes(key)),
          "give each its own key, or choose with --repeats last, sum or count");
    }
  });
  return made;
}

}  // namespace varve::importing
