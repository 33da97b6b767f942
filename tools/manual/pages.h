// The manual's files that are made from the commands' own descriptions.
#pragma once

#include <string>

#include "tools/cli/command.h"

namespace varve::manual {

std::string man_page();
std::string reference_page();
std::string bash_completions();
std::string zsh_completions();
std::string fish_completions();

/// Puts `escape` before each of the characters `special`.
inline std::string escaped(std::string_view text, std::string_view special, char escape = '\\') {
  std::string out;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) out += escape;
    out += c;
  }
  return out;
}

}  // namespace varve::manual
