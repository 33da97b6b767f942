#include "src/import/source_marker.h"

#include "src/read/raw_cells.h"
#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"

namespace varve::importing {

using namespace storage;

SourceMarker::SourceMarker(const detail::ImportData& data)
    : data_(data), key_hashes_(data.keys.size()) {
  parallel_each(key_hashes_.size(),
                [&](std::size_t id) { key_hashes_[id] = data.keys.keys()[id].hash(); });
}

/// Of the row as it was written, so that it does not depend on the rest of the file.
std::uint64_t SourceMarker::hash_row(std::size_t row, std::uint64_t place_in_file) const {
  const Events& events = data_.events;
  const Ends ahead = events.edges.ends[std::min(row + 16, events.size() - 1)];
  prefetch_memory(&key_hashes_[source_of(ahead)]);
  prefetch_memory(&key_hashes_[target_of(ahead)]);

  std::uint64_t hash = mix64(~place_in_file);
  for (const std::uint64_t part : {key_hashes_[source_of(events.edges.ends[row])],
                                   key_hashes_[target_of(events.edges.ends[row])],
                                   static_cast<std::uint64_t>(events.seconds[row]),
                                   static_cast<std::uint64_t>(data_.nanoseconds[row]) << 8 |
                                       static_cast<std::uint64_t>(events.op(row))}) {
    hash = mix64(hash ^ part) + 1;
  }
  if (events.edges.row(row) == 0) return hash;
  const RawCells cells(data_.cells[events.edges.row(row)]);
  hash = hash64(cells.key, hash64(cells.type, hash));
  cells.for_each_property([&](std::uint32_t, std::string_view text) { hash = hash64(text, hash); },
                          [&](std::string_view name, const Value& value) {
                            hash = hash64(value.to_string(), hash64(name, hash));
                          });
  return hash;
}

SourceMarker::Finding SourceMarker::mark(const Source& source,
                                         std::vector<SourceMark> earlier) const {
  Finding found{{}, 0};
  const auto extend_to = [&](std::uint64_t rows) {
    const std::uint64_t from = std::exchange(found.mark.rows, rows);
    found.mark.hash += parallel_sum<std::uint64_t>(rows - from, [&](std::size_t i) {
      return hash_row(source.first_row + from + i, from + i);
    });
  };
  std::ranges::sort(earlier, {}, &SourceMark::rows);
  for (const SourceMark& mark : earlier) {
    if (mark.rows > source.row_count) break;
    extend_to(mark.rows);
    if (found.mark == mark) found.known_rows = mark.rows;
  }
  extend_to(source.row_count);
  return found;
}

}  // namespace varve::importing
