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
};

Command init_command();
Command import_command();
Command export_command();
Command generate_command();
Command log_command();
Command show_command();
Command status_command();
Command checkout_command();
Command diff_command();
Command run_command();

}  // namespace varve::cli
