#include "tools/cli/command.h"

namespace varve::cli {

std::vector<Command> all_commands() {
  return {init_command(),     import_command(),    stream_command(),      export_command(),
          generate_command(), log_command(),       show_command(),        status_command(),
          checkout_command(), diff_command(),      branch_command(),      tag_command(),
          merge_command(),    revert_command(),    cherry_pick_command(), apply_command(),
          reset_command(),    reflog_command(),    history_command(),     blame_command(),
          bisect_command(),   run_command(),       query_command(),       shell_command(),
          report_command(),   verify_command(),    gc_command(),          serve_command(),
          clone_command(),    remote_command(),    fetch_command(),       pull_command(),
          push_command(),     partition_command(), heat_command(),        plan_command(),
          deploy_command()};
}

std::vector<Parameter> shared_parameters() {
  return {{"--db", "PATH", "The database; else $VARVE_DB, else .varve here or above"},
          {"--format", "FORMAT", "table (on a terminal), csv (elsewhere) or jsonl"},
          {"--raw", "", "CSV (default: no apostrophe before text that a spreadsheet would run)"},
          {"--max-rows", "N", "Rows that a table shows (default: 100, or 0 for all)"},
          {"--threads", "N", "Threads to use (default: one for each core)"},
          {"--timings", "", "Print where the time went, on standard error"}};
}

}  // namespace varve::cli
