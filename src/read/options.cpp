#include "src/read/options.h"

#include <fmt/format.h>

#include "src/read/calendar.h"
#include "storage/util/require.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using storage::require_usage;

/// strptime() reads these, and then leaves them out of the time.
void check_time_pattern(std::string_view pattern) {
  for (std::size_t at = 0; (at = pattern.find('%', at)) != std::string_view::npos; ++at) {
    at = pattern.find_first_not_of("EO_-^#0123456789", at + 1);
    if (at == std::string_view::npos) return;
    require_usage(pattern[at] != 'Z', "--time-format cannot read the name of a zone, %Z",
                  "write the name itself into the pattern, and give the zone with --tz");
    require_usage(std::string_view("GgUVW").find(pattern[at]) == std::string_view::npos,
                  fmt::format("--time-format cannot count in weeks, as with %{}", pattern[at]),
                  "write the times as dates");
  }
}

void check_reading_options(const ImportOptions& o) {
  check_time_pattern(o.time_format);
  require_usage(
      !o.separator || std::string_view("\"\r\n").find(*o.separator) == std::string_view::npos,
      "a quote or a line's end cannot separate fields", "choose another separator");
  require_usage(!o.decimal_mark || o.decimal_mark == '.' || o.decimal_mark == ',',
                "a decimal mark is a point or a comma", "choose one of them");
  require_usage(o.time_format.empty() || o.time_format == "day-first" ||
                    o.time_format == "month-first" || o.time_format.find('%') != std::string::npos,
                "--time-format cannot be " + in_quotes(o.time_format),
                "give day-first, month-first, or a pattern such as '%d.%m.%Y %H:%M'");
  for (const auto& [name, type] : o.types) {
    require_usage(
        io::DeclaredType::named(type).has_value(),
        fmt::format("{} of --types is no type", in_quotes(type)),
        "choose text, integer, double, boolean, timestamp or json; add [] for a list joined by "
        "';'");
  }
}

}  // namespace

void check_options(const ImportOptions& o) {
  const bool timed = !o.time_column.empty();
  require_usage(!o.files.empty() || (!o.vertex_files.empty() && !timed && !o.replace),
                "there is no file of edges to import", "name one, or - for standard input");
  require_usage(!timed || !o.every.empty(), "--time needs --every",
                "add the length of a version's interval, as in --every 1d");
  require_usage(timed || (o.every.empty() && o.window.empty() && !o.fold_late &&
                          o.time_unit == TimeUnit::automatic && o.time_format.empty()),
                "--every, --window, --late, --time-unit and --time-format need --time",
                "name the column of times, as in --time 3");
  require_usage(!timed || !o.write.time, "--date and --time exclude each other",
                "with --time, each version takes the end of its interval");
  require_usage(!timed || !o.replace, "--replace and --time exclude each other",
                "use --replace for snapshots, and --time for events");
  require_usage(o.op_column.empty() || !o.replace, "--replace and --op exclude each other",
                "use --replace for snapshots, and --op for changes");
  require_usage(o.op_column.empty() || o.repeats != Repeats::keep || !o.edge_key_column.empty(),
                "with --repeats keep, --op cannot tell which parallel edge a row means",
                "name a column that does with --edge-key");
  require_usage(o.vertex_key_column.empty() || !o.vertex_files.empty(), "--key needs --vertices",
                "for the key of a parallel edge, use --edge-key");
  check_reading_options(o);
  if (timed) Span::parse(o.every, "--every");
  if (!o.window.empty()) Span::parse(o.window, "--window");
  const Calendar known_zone(o.time_zone);
}

io::Notation notation_of(const ImportOptions& options) {
  if (options.time_zone.empty()) return {options.decimal_mark};
  return {options.decimal_mark, [calendar = Calendar(options.time_zone)](std::int64_t local) {
            return calendar.to_utc(local);
          }};
}

}  // namespace varve::importing
