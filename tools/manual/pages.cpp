#include <fmt/format.h>

#include "tools/manual/pages.h"

namespace varve::manual {
namespace {

using cli::Command;
using cli::Parameter;

std::string spelling(const Parameter& parameter) {
  std::string names = parameter.names;
  if (const auto comma = names.find(','); comma != std::string::npos) names.insert(comma + 1, " ");
  return parameter.value.empty() ? names : names + " " + parameter.value;
}

std::string usage(const Command& command) {
  std::string text = "varve " + command.name;
  for (const auto& [names, value, help, count] : command.parameters) {
    if (names.starts_with('-')) continue;
    text += count == Parameter::Count::required
                ? " " + names
                : fmt::format(" [{}]{}", names, count == Parameter::Count::many ? "..." : "");
  }
  return command.nested.empty() ? text : text + " -- COMMAND";
}

/// One line, in which nothing is a request, and quotes and hyphens are as typed.
std::string roff(std::string_view text) {
  std::string line = "\\&";
  for (const char c : escaped(text, "\\-"))
    line += c == '\'' ? "\\(aq" : c == '~' ? "\\(ti" : std::string(1, c);
  return line + "\n";
}

std::string roff_list(const std::vector<Parameter>& parameters) {
  std::string text;
  for (const Parameter& each : parameters)
    text += ".TP\n.B\n" + roff(spelling(each)) + roff(each.help);
  return text;
}

std::string markdown_table(const std::vector<Parameter>& parameters) {
  std::string text = parameters.empty() ? "" : "\n| Argument | Meaning |\n|---|---|\n";
  for (const Parameter& each : parameters)
    text += fmt::format("| `{}` | {} |\n", escaped(spelling(each), "|"),
                        escaped(each.help, "\\|*<[_$"));
  return text;
}

}  // namespace

std::string man_page() {
  std::string page = R"(.TH VARVE 1 "" Varve "User Commands"
.SH NAME
varve \- keep every version of a graph, and run algorithms over its history
.SH SYNOPSIS
.B varve
.I COMMAND
.RI [ OPTION ]...
.SH OPTIONS
)" + roff_list(cli::shared_parameters()) +
                     ".SH COMMANDS\n";
  for (const Command& command : cli::all_commands()) {
    page += ".SS\n" + roff(usage(command)) + roff(command.summary + ".") +
            roff_list(command.parameters) + ".PP\n.EX\n";
    for (const std::string& example : command.examples) page += roff(example);
    page += ".EE\n";
  }
  return page + R"(.SH EXIT STATUS
0 on success, 1 for a failure, and 2 for wrong usage.
.SH SEE ALSO
The manual, in
.I share/doc/varve
under the prefix of the installation.
)";
}

std::string reference_page() {
  std::string page =
      "# Command reference\n\nThe build makes this page from what `varve COMMAND --help` prints. "
      "[Commands](commands.md) has the outputs, and the rules that all share.\n\n## Every "
      "command\n" +
      markdown_table(cli::shared_parameters());
  for (const Command& command : cli::all_commands()) {
    page += fmt::format("\n## {}\n\n`{}`: {}.\n{}\n```sh\n{}\n```\n", command.name, usage(command),
                        command.summary, markdown_table(command.parameters),
                        fmt::join(command.examples, "\n"));
  }
  return page;
}

}  // namespace varve::manual
