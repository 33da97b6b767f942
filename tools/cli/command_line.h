#pragma once

#include <optional>
#include <vector>

#include "tools/cli/command.h"

namespace varve::cli {

struct Invocation {
  const Command* command;
  Arguments arguments;
};

/// Nothing where the user asked for help or the version, which has then been printed.
std::optional<Invocation> parse_command_line(const std::vector<Command>& commands,
                                             std::vector<std::string> words);

}  // namespace varve::cli
