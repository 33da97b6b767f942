#pragma once

#include <string>
#include <vector>

#include "tools/cli/context.h"

namespace varve::cli {

struct Parameter {
  enum class Count { optional, required, many };

  /// "--top", "-m,--message", or a word in capitals for a positional one. Arguments knows it by its
  /// last name.
  std::string names;
  std::string value;  ///< What the help calls its value. Empty for a flag, or a positional one.
  std::string help;
  Count count = Count::optional;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  std::vector<std::string> examples;
  void (*run)(Context&);
  /// If any, one of these must follow `--`, and its arguments join this command's.
  std::vector<Command> nested = {};
};

std::vector<Command> all_commands();
/// Those that every command takes.
std::vector<Parameter> shared_parameters();

Command init_command();
Command import_command();
Command stream_command();
Command export_command();
Command generate_command();
Command log_command();
Command show_command();
Command status_command();
Command checkout_command();
Command diff_command();
Command branch_command();
Command tag_command();
Command merge_command();
Command revert_command();
Command cherry_pick_command();
Command apply_command();
Command reset_command();
Command reflog_command();
Command history_command();
Command blame_command();
Command bisect_command();
Command run_command();
Command query_command();
Command shell_command();
Command verify_command();
Command gc_command();
Command serve_command();
Command clone_command();
Command remote_command();
Command fetch_command();
Command pull_command();
Command push_command();
Command partition_command();
Command heat_command();
Command report_command();
Command plan_command();
Command deploy_command();

}  // namespace varve::cli
