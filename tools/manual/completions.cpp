#include <fmt/format.h>

#include "engines/algorithms/names.h"
#include "storage/util/text.h"
#include "tools/manual/pages.h"

namespace varve::manual {
namespace {

using cli::Command;
using cli::Parameter;

/// One for each spelling.
std::vector<Parameter> flags_of(const Command& command) {
  std::vector<Parameter> flags;
  for (const auto& parameters : {command.parameters, cli::shared_parameters()}) {
    for (const Parameter& each : parameters) {
      for (const std::string_view name : storage::split(each.names, ',')) {
        if (name.starts_with('-'))
          flags.push_back({std::string(name), each.value, each.help, each.count});
      }
    }
  }
  return flags;
}

/// What its first argument may be, if that is a fixed word.
std::string first_words(const Command& command) {
  const bool takes_algorithm =
      !command.parameters.empty() && command.parameters[0].names == "ALGORITHM";
  return takes_algorithm ? fmt::to_string(fmt::join(engines::algorithm_names(), " ")) : "";
}

std::string shell_word(std::string_view text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
  return word + "'";
}

}  // namespace

std::string bash_completions() {
  std::string names;
  std::string cases;
  for (const Command& command : cli::all_commands()) {
    names += command.name + " ";
    cases += fmt::format("      {}) first='{}' flags='", command.name, first_words(command));
    for (const Parameter& flag : flags_of(command)) cases += flag.names + " ";
    cases += "--help' ;;\n";
  }
  return fmt::format(R"sh(_varve() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} command='' first='' flags='--help --version' words='' i
  for ((i = 1; i < COMP_CWORD; i++)); do
    [[ ${{COMP_WORDS[i]}} != -- ]] || command=''
    [[ -z $command ]] || continue
    case ${{COMP_WORDS[i]}} in
{}      *) continue ;;
    esac
    command=${{COMP_WORDS[i]}}
  done
  if [[ $current == -* ]]; then
    words=$flags
  elif [[ -z $command && ${{COMP_WORDS[COMP_CWORD - 1]}} != --db ]]; then
    words='{}'
  elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == "$command" ]]; then
    words=$first
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _varve varve
)sh",
                     cases, names);
}

std::string zsh_completions() {
  std::string names;
  std::string cases;
  for (const Command& command : cli::all_commands()) {
    names += "  " + shell_word(command.name + ":" + command.summary) + "\n";
    cases += fmt::format("  {}) _arguments", command.name);
    for (const auto& [name, value, help, count] : flags_of(command))
      cases += " \\\n    " +
               shell_word(fmt::format("{}{}[{}]{}", count == Parameter::Count::many ? "*" : "",
                                      name, escaped(help, "\\[]:"),
                                      value.empty() ? "" : ":" + escaped(value, ":") + ":_files"));
    if (const std::string words = first_words(command); !words.empty())
      cases += " '1:algorithm:(" + words + ")'";
    cases += " '*:file:_files' ;;\n";
  }
  return fmt::format(R"sh(#compdef varve
local -a commands=(
{})
if (( CURRENT == 2 )); then
  _describe command commands
  return
fi
shift words
(( CURRENT-- ))
case $words[1] in
{}  *) _files ;;
esac
)sh",
                     names, cases);
}

std::string fish_completions() {
  std::string text;
  for (const Command& command : cli::all_commands()) {
    text += fmt::format("complete -c varve -n __fish_use_subcommand -f -a {} -d {}\n", command.name,
                        shell_word(command.summary));
    const std::string start =
        fmt::format("complete -c varve -n '__fish_seen_subcommand_from {}'", command.name);
    if (const std::string words = first_words(command); !words.empty())
      text += fmt::format("{} -f -a '{}'\n", start, words);
    for (const auto& [name, value, help, count] : flags_of(command)) {
      const bool is_long = name.starts_with("--");
      text +=
          fmt::format("{} {} {}{} -d {}\n", start, is_long ? "-l" : "-s",
                      name.substr(is_long ? 2 : 1), value.empty() ? "" : " -r", shell_word(help));
    }
  }
  return text;
}

}  // namespace varve::manual
