#include "src/read/findings.h"

#include <algorithm>

#include <fmt/format.h>

#include <set>
#include "src/read/formats.h"
#include "src/read/raw_cells.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using detail::ImportData;
using storage::in_quotes;

/// Of the properties that rows name for themselves, as in JSON Lines and GraphML.
std::set<std::string, std::less<>> names_in_rows(const ImportData& data) {
  std::set<std::string, std::less<>> names;
  for (storage::Row row = 1; row < data.cells.size(); ++row) {
    RawCells(data.cells[row])
        .for_each_property([](std::uint32_t, std::string_view) {},
                           [&](std::string_view name, const Value&) {
                             if (!names.contains(name)) names.emplace(name);
                           });
  }
  return names;
}

void check_declared_names(const ImportData& data) {
  if (data.options.types.empty()) return;
  auto known = names_in_rows(data);
  for (const auto* sources : {&data.edge_sources, &data.vertex_sources}) {
    for (const Source& source : *sources) {
      // Where each row names its own properties, a later batch may yet have it.
      if (source.layout.format != ImportFormat::delimited && data.is_streamed) return;
      for (const std::size_t column : source.layout.properties)
        known.insert({source.layout.names[column], std::to_string(column + 1)});
    }
  }

  const std::vector<std::string> names(known.begin(), known.end());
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

bool has_weight(const Source& source, const ImportData& data) {
  const Layout& layout = source.layout;
  const auto is_weight = [&](std::size_t column) { return layout.names[column] == "weight"; };
  if (layout.format == ImportFormat::delimited)
    return std::ranges::any_of(layout.properties, is_weight);
  bool found = std::ranges::count(layout.names, "weight") > 0;  // These are of its first rows.
  for (std::size_t i = 0; !found && i < source.row_count; ++i) {
    RawCells(data.cells[data.events.edges.row(source.first_row + i)])
        .for_each_property([](std::uint32_t, std::string_view) {},
                           [&](std::string_view name, const Value&) { found |= name == "weight"; });
  }
  return found;
}

void check_weight_to_sum(const ImportData& data) {
  for (const Source& source : data.edge_sources) {
    if (data.options.repeats != Repeats::sum || !is_table(source.layout.format) ||
        has_weight(source, data))
      continue;
    throw Error(ErrorKind::bad_input,
                source.name + " has no column 'weight' for --repeats sum to add up",
                source.layout.format == ImportFormat::jsonl || source.layout.is_frame
                    ? "give one that name, or count the rows with --repeats count"
                    : "name one with --columns, or count the rows with --repeats count");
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
    data.summary.notes.push_back(fmt::format(
        "{}: the stray time {} stretches the range, since nearly all others "
        "are from {} to {}",
        data.place_of(static_cast<std::size_t>(stray - seconds.begin())),
        Timestamp{*stray}.to_string(), Timestamp{low}.to_string(), Timestamp{high}.to_string()));
  }
}

}  // namespace

void finish_reading(ImportData& data) {
  judge_types(data);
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
  check_weight_to_sum(data);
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
          ? "add --directed to store each as an edge each way, or make a new database with --db "
            "and --undirected"
          : "add --undirected to drop their directions, or name a new database with --db");
}

}  // namespace varve::importing
