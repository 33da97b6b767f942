#include <fmt/core.h>
#include "storage/util/text.h"
#include "tools/cli/command.h"
#include "tools/cli/interrupts.h"

namespace varve::cli {
namespace {

void collect_garbage(Context& context) {
  using storage::counted;
  const Arguments& arguments = context.arguments();
  const GcOptions options{.drop_before = arguments.time("--drop-before"),
                          .expire_reflog = arguments.text("--expire-reflog") == "now"
                                               ? Timestamp{INT64_MAX}
                                               : arguments.time("--expire-reflog"),
                          .dry_run = arguments.has("--dry-run"),
                          .progress = context.progress()};
  Database database = context.open();
  defer_interrupts();
  const GcSummary summary = database.gc(options);
  const std::string kept = counted(summary.versions_kept, "version");
  const std::string dropped = counted(summary.versions_dropped, "version");
  if (options.dry_run)
    return context.say(fmt::format("This would keep {}, and drop {}.", kept, dropped));
  context.say(fmt::format("Kept {}, and dropped {} and {}. The database went from {} to {}.", kept,
                          dropped, counted(summary.keys_dropped, "key"),
                          bytes_text(summary.bytes_before), bytes_text(summary.bytes_after)));
  if (summary.old_files_in_use)
    context.say("note: a reader has the old files open; they go when it is done");
}

}  // namespace

Command gc_command() {
  return {
      "gc",
      "Repack, and free what nothing leads to",
      {{"--drop-before", "TIME", "Also drop older versions for good, but for tagged ones"},
       {"--expire-reflog", "TIME",
        "Forget moves before this time, or 'now' (default: 30 days ago)"},
       {"--dry-run", "", "Count the versions, and change nothing"}},
      {"varve gc", "varve gc --drop-before 2010-01-01 --dry-run", "varve gc --expire-reflog now"},
      collect_garbage};
}

}  // namespace varve::cli
