#include "src/read/findings.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/read/raw_cells.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using detail::ImportData;
using storage::in_quotes;

void require(bool holds, const std::string& message, const std::string& hint) {
  if (!holds) throw Error(ErrorKind::invalid_argument, message, hint);
}

void check_reading_options(const ImportOptions& o) {
  require(!o.separator || std::string_view("\"\r\n").find(*o.separator) == std::string_view::npos,
          "a quote or a line's end cannot separate fields", "choose another separator");
  require(!o.decimal_mark || o.decimal_mark == '.' || o.decimal_mark == ',',
          "a decimal mark is a point or a comma", "choose one of them");
  require(o.time_format.empty() || o.time_format == "day-first" || o.time_format == "month-first" ||
              o.time_format.find('%') != std::string::npos,
          "--time-format cannot be " + in_quotes(o.time_format),
          "give day-first, month-first, or a pattern such as '%d.%m.%Y %H:%M'");
  for (const auto& [name, type] : o.types) {
    require(io::DeclaredType::named(type).has_value(),
            fmt::format("{} of --types is no type", in_quotes(type)),
            "choose text, integer, double, boolean, timestamp or json; add [] for a list joined by "
            "';'");
  }
}

void check_declared_names(const ImportData& data) {
  std::vector<std::string> names;
  for (const auto* sources : {&data.edge_sources, &data.vertex_sources}) {
    for (const Source& source : *sources) {
      if (source.layout.format != ImportFormat::delimited) return;
      for (const std::size_t column : source.layout.properties)
        names.insert(names.end(), {source.layout.names[column], std::to_string(column + 1)});
    }
  }
  for (const auto& [name, type] : data.options.types) {
    if (std::ranges::count(names, name) > 0 ||
        (storage::lower_case(name) == "weight" && std::ranges::count(names, "weight") > 0))
      continue;
    throw Error(
        ErrorKind::bad_input,
        fmt::format("--types names {}, which is no property of these files", in_quotes(name)),
        storage::suggest(name, names,
                         "--dry-run without it lists the properties; keys have no type to choose"));
  }
}

void check_id_kinds(const ImportData& data) {
  const std::string* first = nullptr;
  for (const Source& source : data.edge_sources) {
    for (const std::string& kind : source.layout.id_kinds) {
      if (first == nullptr) first = &kind;
      if (kind == *first || storage::lower_case(*first) == "source" ||
          storage::lower_case(*first) == "from")
        continue;
      throw Error(ErrorKind::bad_input,
                  fmt::format("{}: ids of {} and of {} would be taken for the same vertices",
                              source.name, in_quotes(*first), in_quotes(kind)),
                  "import the folder that holds headers.txt; or name the kinds, as in --columns "
                  "':START_ID(Forum),:END_ID(Person)'; "
                  "or if all ids differ, add --src 1");
    }
  }
}

/// A few times lie far from all the rest, where those span much less than the gap.
void note_stray_times(ImportData& data) {
  const auto& seconds = data.events.seconds;
  if (seconds.size() < 4) return;
  std::vector<std::int64_t> sample;
  for (std::size_t i = 0; i < seconds.size(); i += seconds.size() / 4096 + 1)
    sample.push_back(seconds[i]);
  std::ranges::sort(sample);
  const std::int64_t low = sample[1 + sample.size() / 200];
  const std::int64_t high = sample[sample.size() - 2 - sample.size() / 200];
  const std::int64_t interval =
      std::max<std::int64_t>(1, Span::parse(data.options.every, "--every").most_seconds() - 86'400);
  const auto [first, last] = std::ranges::minmax_element(seconds);
  for (const auto stray : {first, last}) {
    if (std::max(low - *stray, *stray - high) <= std::max(3 * (high - low), 30 * interval))
      continue;
    const auto row = static_cast<std::size_t>(stray - seconds.begin());
    const Source& source = *std::ranges::find_if(
        data.edge_sources, [&](const Source& s) { return row < s.first_row + s.row_count; });
    data.summary.notes.push_back(
        fmt::format("{}: the stray time {} stretches the range, since nearly all others "
                    "are from {} to {}",
                    source.place(source.line_of(row)), Timestamp{*stray}.to_string(),
                    Timestamp{low}.to_string(), Timestamp{high}.to_string()));
  }
}

}  // namespace

void check_options(const ImportOptions& o) {
  const bool timed = !o.time_column.empty();
  require(!o.files.empty() || (!o.vertex_files.empty() && !timed && !o.replace),
          "there is no file of edges to import", "name one, or - for standard input");
  require(!timed || !o.every.empty(), "--time needs --every",
          "add the length of a version's interval, as in --every 1d");
  require(timed || (o.every.empty() && o.window.empty() && !o.fold_late &&
                    o.time_unit == TimeUnit::automatic && o.time_format.empty()),
          "--every, --window, --late, --time-unit and --time-format need --time",
          "name the column of times, as in --time 3");
  require(!timed || !o.write.time, "--date and --time exclude each other",
          "with --time, each version takes the end of its interval");
  require(!timed || !o.replace, "--replace and --time exclude each other",
          "use --replace for snapshots, and --time for events");
  require(o.op_column.empty() || !o.replace, "--replace and --op exclude each other",
          "use --replace for snapshots, and --op for changes");
  require(o.op_column.empty() || o.repeats != Repeats::keep || !o.edge_key_column.empty(),
          "with --repeats keep, --op cannot tell which parallel edge a row means",
          "name a column that does with --edge-key");
  require(o.vertex_key_column.empty() || !o.vertex_files.empty(), "--key needs --vertices",
          "for the key of a parallel edge, use --edge-key");
  check_reading_options(o);
  if (timed) Span::parse(o.every, "--every");
  if (!o.window.empty()) Span::parse(o.window, "--window");
  const Calendar known_zone(o.time_zone);
}

void judge_types(ImportData& data) {
  for (storage::Row row = 1; row < data.cells.size() && !data.properties.empty(); ++row) {
    RawCells(data.cells[row])
        .for_each_property(
            [&](std::uint32_t property, std::string_view text) {
              data.properties[property].type.observe(text);
            },
            [](std::string_view, const Value&) {});
  }
  for (const auto& [kind, name, type] : data.properties) {
    auto& notes = data.summary.notes;
    if (type.has_commas() && type.is_number()) {
      notes.push_back(fmt::format("read the commas of {} as decimal marks; --types overrides that",
                                  in_quotes(name)));
    } else if (type.has_commas()) {
      notes.push_back(fmt::format(
          "{} is kept as text, since its commas may be decimal marks or set thousands apart; "
          "add --decimal comma or --decimal point",
          in_quotes(name)));
    } else if (kind == FileKind::edges && name == "weight" && !type.is_number() &&
               !type.declared() && data.events.size() > 0) {
      notes.emplace_back(
          "'weight' is kept as text, since not all its values are plain numbers such as 3 or 2.5; "
          "--types weight=double finds the others");
    }
  }
}

void check_findings(ImportData& data) {
  if (data.edge_sources.empty() && (!data.options.time_column.empty() || data.options.replace))
    throw Error(ErrorKind::bad_input, "these files hold only vertices", "name a file of edges too");
  const auto& [undirected, directed] = data.direction_places;
  if (!data.options.directed && !undirected.empty() && !directed.empty()) {
    throw Error(
        ErrorKind::bad_input,
        fmt::format("{} has an undirected edge, and {} a directed one", undirected, directed),
        "add --directed to store an undirected edge as one each way, or --undirected to drop all "
        "directions");
  }
  check_declared_names(data);
  check_id_kinds(data);
  note_stray_times(data);
}

std::optional<bool> is_directed(const ImportData& data) {
  const auto& [undirected, directed] = data.direction_places;
  return data.options.directed || undirected.empty() == directed.empty()
             ? data.options.directed
             : std::optional(undirected.empty());
}

void check_direction(const ImportData& data, bool database_is_directed) {
  const char* own = database_is_directed ? "directed" : "undirected";
  const char* other = database_is_directed ? "undirected" : "directed";
  if (data.options.directed == !database_is_directed) {
    throw Error(ErrorKind::conflict,
                fmt::format("--{} was given, but the database is {}", other, own),
                "leave the flag out, or name a new database with --db");
  }
  const std::string& place = data.direction_places.at(!database_is_directed);
  if (data.options.directed || place.empty()) return;
  throw Error(
      ErrorKind::conflict,
      fmt::format("{} says that its edges are {}, but the database is {}", place, other, own),
      database_is_directed
          ? "add --directed to store each as an edge each way, or name a new database with --db"
          : "add --undirected to drop their directions, or name a new database with --db");
}

}  // namespace varve::importing
