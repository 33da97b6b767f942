#include <fmt/core.h>

#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

using storage::counted;

std::vector<std::string> split_names(std::string_view list) {
  std::vector<std::string> names;
  for (std::size_t start = 0; !list.empty() && start <= list.size();
       start += names.back().size() + 1) {
    names.emplace_back(list.substr(start, list.find(',', start) - start));
  }
  return names;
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

ImportOptions options_of(const Arguments& arguments) {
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
  options.branch = arguments.text("--branch");
  options.message = arguments.text("--message");
  options.author = arguments.text("--author");
  options.time = arguments.time("--date");
  return options;
}

void say_summary(Context& context, const ImportSummary& summary) {
  for (const std::string& row : summary.skipped) context.say("skipped " + row);
  for (const std::string& note : summary.notes) context.say("note: " + note);
  const auto note = [&](std::uint64_t count, const char* one, const char* many, const char* what) {
    if (count > 0) context.say(fmt::format("note: {} {}", counted(count, one, many), what));
  };
  if (!context.arguments().has("--repeats")) {
    note(summary.parallel_edges, "parallel edge", "",
         "kept rows apart that name the same ends with other values; --repeats chooses otherwise");
  }
  note(summary.already_taken, "row", "", "had been imported before");
  note(summary.late, "late row", "", "went into the next version");
  note(summary.absent_removals, "removal", "", "found no such edge");
  note(summary.unused_vertices, "listed vertex", "listed vertices", "had no event");
  context.say(fmt::format(
      "Imported {} ({}, {} skipped): {}; now {}.", counted(summary.rows, "row"),
      counted(summary.repeats, "repeat"), storage::grouped(summary.skipped.size()),
      counted(summary.versions, "version"), size_text(summary.vertices, summary.edges)));
}

void import_files(Context& context) {
  const Arguments& arguments = context.arguments();
  ImportOptions options = options_of(arguments);
  options.progress = context.progress();
  if (arguments.has("--dry-run")) return context.print(Import(std::move(options)).describe());

  const auto folder = context.database_folder();
  std::optional<Database> existing;
  if (Database::exists(folder)) existing = Database::open(folder);
  if (existing && existing->directed() && arguments.has("--undirected")) {
    throw Error(ErrorKind::conflict, "--undirected was given, but the database is directed",
                "leave the flag out, or name a new database with --db");
  }
  Import files(std::move(options));
  const auto commit = [&](Database& database) {
    say_summary(context, database.import(std::move(files)));
  };
  existing ? commit(*existing) : Context::create(folder, !arguments.has("--undirected"), commit);
}

}  // namespace

Command import_command() {
  using Count = Parameter::Count;
  return {
      "import",
      "Add edges from delimited text, creating the database if need be",
      {{"FILE", "", "Files of edges, plain or gzip; - is standard input", Count::many},
       {"--src", "COL", "The source column, by name or by number from 1"},
       {"--dst", "COL", "The target column"},
       {"--type", "COL", "The column of edge types"},
       {"--edge-key", "COL", "The column that tells parallel edges apart"},
       {"--op", "COL", "The column that says add, update or remove"},
       {"--columns", "A,B,C", "Names for the columns of a file with no header"},
       {"--time", "COL", "The column of event times; needs --every"},
       {"--every", "SPAN", "A version for each interval: 30s, 15m, 1h, 1d, 1w, 1mo, 1y"},
       {"--window", "SPAN", "A version holds only what had an event in this span"},
       {"--time-unit", "UNIT", "Of numeric times: s, ms, us or ns; else it is guessed"},
       {"--tz", "ZONE", "The time zone of intervals and of times without an offset"},
       {"--late", "fold", "Put events from before the last interval into the next version"},
       {"--repeats", "HOW", "The same edge again: last, sum, count or keep"},
       {"--replace", "", "Each file is the whole graph, and makes one version"},
       {"--vertices", "FILE", "Vertices with labels and properties; repeatable", Count::many},
       {"--key", "COL", "The key column of the vertex files"},
       {"--undirected", "", "Make the new database undirected"},
       {"--separator", "CHAR", "A character, or tab or space; else it is worked out"},
       {"--header", "", "The first row names the columns"},
       {"--no-header", "", "The first row is data"},
       {"--skip-bad", "", "Drop malformed rows, and list them"},
       {"--dry-run", "", "Show how the files are understood, and change nothing"},
       {"--branch", "NAME", "Write to this branch instead of the current one"},
       {"-m,--message", "TEXT", "The versions' message"},
       {"--author", "NAME", "Their author; else $VARVE_AUTHOR, else $USER"},
       {"--date", "TIME", "The version's time, without --time"}},
      {"varve import edges.csv", "varve import messages.txt.gz --time 3 --every 1d",
       "varve import payments.csv --time paid_at --every 1w --window 90d --repeats sum",
       "varve import snapshots/*.txt --replace --undirected", "varve import changes.txt --op 1"},
      import_files};
}

}  // namespace varve::cli
