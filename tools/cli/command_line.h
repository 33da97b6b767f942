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

/// The arguments in a --run 'ALGORITHM FLAGS', whose words may be quoted as in a shell.
Arguments parse_run_text(const std::string& text);

/// Splits at blanks, but not inside quotes. Nothing else is special.
std::vector<std::string> split_words(const std::string& text);

}  // namespace varve::cli
