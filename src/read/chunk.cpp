#include "src/read/chunk.h"

#include <fmt/format.h>

namespace varve::importing {

std::optional<BadRow> ChunkWriter::read_time(std::string_view text, EdgeRow& row) const {
  using Order = TimeFormat::Order;
  const TimeFormat& format = *layout_.time_format;
  const auto time = undecided_ ? format.parse(text, Order::day_first) : format.parse(text);
  const auto other = undecided_ ? format.parse(text, Order::month_first) : std::nullopt;
  if (!time && !other) {
    return BadRow{row.line, fmt::format("is not a time (the column is read as {})", format.name()),
                  "write times from the year 1 to 9999, as in 2004-04-16T09:30:00Z; or give "
                  "--time-format day-first, "
                  "month-first, or a pattern such as '%d.%m.%y %H:%M'"};
  }
  row.time = time.value_or(Chunk::kNoTime);
  row.month_first_time = other.value_or(Chunk::kNoTime);
  if (!source_.is_late || !source_.is_late(row.time.seconds)) return std::nullopt;
  return BadRow{row.line, "is late, since the branch has passed its interval",
                "add --late fold to put such events into the next version"};
}

}  // namespace varve::importing
