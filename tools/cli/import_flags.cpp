#include "tools/cli/import_flags.h"

#include <fmt/format.h>

#include "storage/util/text.h"
#include "tools/cli/merging.h"

namespace varve::cli {
namespace {

using storage::counted;

std::vector<std::string> split_names(std::string_view list) {
  if (list.empty()) return {};
  const auto names = storage::split(list, ',');
  return {names.begin(), names.end()};
}

std::optional<char> separator_of(const Arguments& arguments) {
  const std::string typed = arguments.text("--separator");
  if (typed.size() == 1) return typed.front();
  return arguments.choice<char>("--separator", {{"comma", ','},
                                                {"tab", '\t'},
                                                {"\\t", '\t'},
                                                {"semicolon", ';'},
                                                {"pipe", '|'},
                                                {"space", ' '}});
}

void read_format_flags(const Arguments& arguments, ImportOptions& options) {
  using enum ImportFormat;
  options.format = arguments
                       .choice<ImportFormat>("--input-format", {{"delimited", delimited},

                                                                {"jsonl", jsonl},
                                                                {"graphml", graphml},
                                                                {"matrix-market", matrix_market},
                                                                {"dimacs", dimacs},
                                                                {"adjacency", adjacency},
                                                                {"networkx", networkx}})
                       .value_or(automatic);
  options.encoding = arguments.text("--encoding");
  options.time_format = arguments.text("--time-format");
  options.vertex_column_names = split_names(arguments.text("--vertex-columns"));
  options.decimal_mark =
      arguments.choice<char>("--decimal", {{"comma", ','}, {"point", '.'}, {",", ','}, {".", '.'}});
  for (const std::string& list : arguments.all("--types")) {
    for (const std::string& item : split_names(list)) {
      const std::size_t gap = item.find_last_of("=:");
      if (gap == std::string::npos)
        throw usage_error("--types cannot be " + storage::in_quotes(item),
                          "write it as in --types zip=text,km=double");
      options.types[item.substr(0, gap)] = item.substr(gap + 1);
    }
  }
  if (arguments.has("--directed") && arguments.has("--undirected"))
    throw usage_error("--directed and --undirected exclude each other", "keep one of them");
  if (arguments.has("--directed") || arguments.has("--undirected"))
    options.directed = arguments.has("--directed");
}

}  // namespace

std::vector<Parameter> with_import_parameters(std::vector<Parameter> first) {
  using Count = Parameter::Count;
  first.insert(
      first.end(),
      {{"--src", "COL", "The source column, by name or by number from 1"},
       {"--dst", "COL", "The target column"},
       {"--type", "COL", "The column of edge types"},
       {"--edge-key", "COL", "The column that tells parallel edges apart"},
       {"--op", "COL", "The column that says add, update or remove"},
       {"--columns", "A,B,C", "Names for the columns, in place of any header"},
       {"--time", "COL", "The column of event times; needs --every"},
       {"--every", "SPAN", "A version for each interval: 30s, 15m, 1h, 1d, 1w, 1mo, 1y"},
       {"--window", "SPAN", "A version holds only what had an event in this span"},
       {"--time-unit", "UNIT", "Of numeric times: s, ms, us or ns; else it is guessed"},
       {"--time-format", "FORMAT", "day-first, month-first, or a pattern such as '%d.%m.%y %H:%M'"},
       {"--tz", "ZONE", "The time zone of intervals and of times without an offset"},
       {"--late", "fold", "Put events from before the last interval into the next version"},
       {"--repeats", "HOW", "The same edge again: last, sum, count or keep"},

       {"--vertices", "FILE", "Vertices with labels and properties; repeatable", Count::many},
       {"--key", "COL", "The key column of the vertex files"},
       {"--vertex-columns", "A,B,C", "Names for the columns of the vertex files"},
       {"--undirected", "", "Make the new database undirected, whatever the file says"},
       {"--directed", "", "Store an undirected edge of the file as one each way"},
       {"--input-format", "NAME",
        "delimited, jsonl, graphml, matrix-market, dimacs, adjacency or networkx"},
       {"--encoding", "NAME", "As in WINDOWS-1251; else it is worked out"},
       {"--types", "A=TYPE,...",
        "text, integer, double, boolean, timestamp or json; TYPE[] is a list", Count::many},
       {"--decimal", "MARK", "comma or point; the other one then sets thousands apart"},
       {"--separator", "CHAR", "A character, or tab or space; else it is worked out"},
       {"--header", "", "The first row names the columns"},
       {"--no-header", "", "The first row is data"},
       {"--skip-bad", "", "Drop malformed rows, and list them"},
       {"--dry-run", "", "Show how the files are understood, and change nothing"},
       {"--branch", "NAME", "Write to this branch instead of the current one"},
       {"-m,--message", "TEXT", "The versions' message"},
       {"--author", "NAME", "Their author; else $VARVE_AUTHOR, else $USER"},
       {"--date", "TIME", "The version's time, without --time"}});
  return first;
}

ImportOptions import_options_of(const Arguments& arguments) {
  ImportOptions options;
  for (const std::string& file : arguments.all("FILE")) options.files.emplace_back(file);
  for (const std::string& file : arguments.all("--vertices"))
    options.vertex_files.emplace_back(file);
  options.source_column = arguments.text("--src");
  options.target_column = arguments.text("--dst");
  options.type_column = arguments.text("--type");
  options.edge_key_column = arguments.text("--edge-key");
  options.op_column = arguments.text("--op");
  options.time_column = arguments.text("--time");
  options.vertex_key_column = arguments.text("--key");
  options.column_names = split_names(arguments.text("--columns"));
  options.separator = separator_of(arguments);
  read_format_flags(arguments, options);
  if (arguments.has("--header") && arguments.has("--no-header")) {
    throw usage_error("--header and --no-header exclude each other", "keep one of them");
  }
  if (arguments.has("--header") || arguments.has("--no-header"))
    options.header = arguments.has("--header");
  options.raw = arguments.has("--raw");
  options.skip_bad = arguments.has("--skip-bad");
  options.every = arguments.text("--every");
  options.window = arguments.text("--window");
  options.time_zone = arguments.text("--tz");
  options.time_unit = arguments
                          .choice<TimeUnit>("--time-unit", {{"s", TimeUnit::seconds},
                                                            {"ms", TimeUnit::milliseconds},
                                                            {"us", TimeUnit::microseconds},
                                                            {"ns", TimeUnit::nanoseconds}})
                          .value_or(TimeUnit::automatic);
  options.fold_late =
      arguments.choice<bool>("--late", {{"fold", true}, {"refuse", false}}).value_or(false);
  options.replace = arguments.has("--replace");
  options.repeats = arguments
                        .choice<Repeats>("--repeats", {{"last", Repeats::last},
                                                       {"sum", Repeats::sum},
                                                       {"count", Repeats::count},
                                                       {"keep", Repeats::keep}})
                        .value_or(Repeats::automatic);
  options.write = write_options_of(arguments);
  return options;
}

void say_remarks(Context& context, const ImportSummary& summary) {
  for (const std::string& row : summary.skipped) context.say("skipped " + row);
  for (const std::string& note : summary.notes) context.say("note: " + note);
}

void say_totals(Context& context, const char* verb, const ImportSummary& summary,
                std::uint64_t skipped) {
  const auto note = [&](std::uint64_t count, const char* one, const char* many, const char* what) {
    if (count > 0) context.say(fmt::format("note: {} {}", counted(count, one, many), what));
  };
  if (!context.arguments().has("--repeats")) {
    note(summary.parallel_edges, "parallel edge", "",
         "came from rows that name the same ends; --repeats chooses otherwise");
  }
  note(summary.already_taken, "row", "", "had been imported before");
  note(summary.late, "late row", "", "went into the next version");
  note(summary.absent_removals, "removal", "", "found no such edge");
  note(summary.unused_vertices, "listed vertex", "listed vertices", "had no event");
  context.say(fmt::format("{} {} ({}, {} skipped): {}; now {}.", verb, counted(summary.rows, "row"),
                          counted(summary.repeats, "repeat"), storage::grouped(skipped),
                          counted(summary.versions, "version"),
                          size_text(summary.vertices, summary.edges)));
}

}  // namespace varve::cli
