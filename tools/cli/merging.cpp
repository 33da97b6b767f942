#include "tools/cli/merging.h"

#include <fmt/core.h>
#include <algorithm>
#include "storage/util/text.h"
#include "tools/cli/change_rows.h"

namespace varve::cli {
namespace {

Error undecided(const std::vector<Conflict>& conflicts) {
  const auto left = static_cast<std::uint64_t>(
      std::ranges::count(conflicts, Conflict::Take::undecided, &Conflict::take));
  return {
      ErrorKind::conflict,
      fmt::format("{} left to decide, so nothing was changed", storage::counted(left, "conflict")),
      "use --ours or --theirs; or save the list with '> conflicts.csv', write ours or theirs under "
      "'take' (or fill in 'value'), and pass it to --resolve"};
}

}  // namespace

std::vector<Parameter> with_write_parameters(std::vector<Parameter> first) {
  first.insert(first.end(),
               {{"--branch", "NAME", "The branch to write to (default: the current one)"},
                {"-m,--message", "TEXT", "The version's message"},
                {"--author", "NAME", "Else $VARVE_AUTHOR, else $USER"},
                {"--date", "TIME",
                 "The version's time (default: on a dated history its parent's, else now)"}});
  return first;
}

WriteOptions write_options_of(const Arguments& arguments) {
  return {arguments.text("--branch"), arguments.text("--message"), arguments.text("--author"),
          arguments.time("--date")};
}

std::vector<Parameter> with_merge_parameters(std::vector<Parameter> first) {
  first.insert(first.end(),
               {{"--resolve", "FILE", "The list of conflicts, with your decisions filled in"},
                {"--ours", "", "Settle the conflicts that are left as this branch has them"},
                {"--theirs", "", "Settle them as the other side has them"}});
  return with_write_parameters(std::move(first));
}

MergeOptions merge_options_of(const Arguments& arguments) {
  if (arguments.has("--ours") && arguments.has("--theirs")) {
    throw usage_error("--ours and --theirs exclude each other",
                      "to take some of each, use --resolve FILE");
  }
  MergeOptions options{.write = write_options_of(arguments),
                       .fast_forward = !arguments.has("--no-ff")};
  if (arguments.has("--ours")) options.otherwise = Conflict::Take::ours;
  if (arguments.has("--theirs")) options.otherwise = Conflict::Take::theirs;
  if (arguments.has("--resolve")) options.resolutions = read_conflicts(arguments.text("--resolve"));
  return options;
}

void merge_and_report(Context& context, MergeMember merge) {
  const MergeOptions options = merge_options_of(context.arguments());
  report_merge(context, options, (context.open().*merge)(context.arguments().text("REV"), options));
}

void report_merge(Context& context, const MergeOptions& options, const MergeResult& result) {
  switch (result.outcome) {
    case MergeResult::Outcome::conflicted:
      print_conflicts(context, result.conflicts);
      throw undecided(result.conflicts);
    case MergeResult::Outcome::up_to_date:
      return context.say("That changes nothing on this branch, so no version was made.");
    case MergeResult::Outcome::fast_forwarded:
      if (!options.write.message.empty() || options.write.time)
        context.say("note: no version was needed, so -m and --date are unused; --no-ff makes one");
      return context.say(fmt::format("Moved forward to {}.", version_text(result.head)));
    case MergeResult::Outcome::committed:
      if (!result.conflicts.empty())
        context.say(
            fmt::format("Settled {}.", storage::counted(result.conflicts.size(), "conflict")));
      return context.say(fmt::format("Committed {}.", version_text(result.head)));
  }
}

std::string version_text(const Version& version) {
  return fmt::format("{}, with {}", short_id(version.id),
                     size_text(version.vertex_count, version.edge_count));
}

}  // namespace varve::cli
