// The only file that includes CLI11, which is slow to compile.
#include "tools/cli/command_line.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "storage/util/text.h"

namespace varve::cli {
namespace {

using Count = Parameter::Count;
using storage::in_quotes;

std::string last_name(const Parameter& parameter) {
  return parameter.names.substr(parameter.names.find(',') + 1);
}

void add_parameter(CLI::App& app, const Parameter& parameter, const std::string& group) {
  const bool positional = !parameter.names.starts_with('-');
  if (!positional && parameter.value.empty()) {
    app.add_flag(parameter.names, parameter.help)->disable_flag_override()->group(group);
    return;
  }
  CLI::Option* option = app.add_option(parameter.names, CLI::callback_t(), parameter.help);
  option->option_text(parameter.value.empty() ? " " : parameter.value)->group(group);
  option->required(parameter.count == Count::required);
  if (parameter.count != Count::many) return;
  option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (positional || parameter.value.ends_with("FILE..."))
    option->expected(positional ? 0 : 1, CLI::detail::expected_max_vector_size)->allow_extra_args();
}

void collect(const CLI::App& app, const std::vector<Parameter>& parameters, Arguments& arguments) {
  for (const Parameter& parameter : parameters) {
    const std::string name = last_name(parameter);
    const CLI::Option* option = app.get_option(name);
    if (option->count() == 0) continue;
    // The edges that have no type are picked by the empty one.
    const bool picks_types = name == "--type" && parameter.count == Parameter::Count::many;
    if (name != "--message" && !picks_types && std::ranges::count(option->results(), "") > 0) {
      throw usage_error(name + " is empty", "give it a value, or leave it out");
    }
    arguments.set(name, option->results());
  }
}

std::string examples_text(const std::vector<std::string>& examples) {
  std::string text = "Examples:";
  for (const std::string& example : examples) text += "\n  " + example;
  return text;
}

Error unexpected(const std::string& word, const Command* command,
                 const std::vector<Command>& commands) {
  std::vector<std::string> known;
  if (command == nullptr && !word.starts_with('-')) {
    for (const Command& each : commands) known.push_back(each.name);
    return usage_error("unknown command " + in_quotes(word),
                       storage::suggest(word, known, "'varve --help' lists the commands"));
  }
  for (const Parameter& parameter : shared_parameters()) known.push_back(last_name(parameter));
  if (command != nullptr)
    std::ranges::transform(command->parameters, std::back_inserter(known), last_name);
  const std::string help =
      fmt::format("see 'varve {}--help'", command != nullptr ? command->name + " " : "");
  const auto takes = [&](const char* name) { return std::ranges::count(known, name) > 0; };
  if (!word.starts_with('-')) {
    return usage_error(
        "unexpected argument " + in_quotes(word),
        takes("RANGE") ? "list versions with commas, as in main,v1; or " + help : help);
  }
  if ((word == "--at" || word == "--over") && (takes("RANGE") || takes("REV")))
    return usage_error("unknown option " + in_quotes(word),
                       "name the versions without a flag; " + help);
  return usage_error("unknown option " + in_quotes(word), storage::suggest(word, known, help));
}

void describe(CLI::App& app, const std::vector<Command>& commands) {
  app.get_formatter()->column_width(28);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.set_version_flag("--version", "varve " VARVE_VERSION);
  app.allow_extras()->require_subcommand(0, 1);
  app.footer(examples_text({"varve import messages.txt.gz --time 3 --every 1d",
                            "varve run pagerank --all --top 3", "varve diff HEAD~7 HEAD --stat",
                            "varve import --help"}));
  for (const Parameter& parameter : shared_parameters()) add_parameter(app, parameter, "Options");
  for (const Command& command : commands) {
    CLI::App& sub = *app.add_subcommand(command.name, command.summary);
    sub.group("Commands")->footer(examples_text(command.examples));
    for (const Parameter& parameter : command.parameters) add_parameter(sub, parameter, "Options");
    for (const Parameter& parameter : shared_parameters())
      add_parameter(sub, parameter, "Options of every command");
  }
}

std::optional<Invocation> parse_one(const std::vector<Command>& commands,
                                    std::vector<std::string> words) {
  CLI::App app("Varve keeps every version of a graph, and runs algorithms over its history.",
               "varve");
  describe(app, commands);
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const auto chosen = [&]() -> const Command* {
    const auto found = std::ranges::find_if(
        commands, [&](const Command& each) { return app.got_subcommand(each.name); });
    return found == commands.end() ? nullptr : &*found;
  };
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::Success& help) {
    app.exit(help);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const Command* command = chosen();
    throw usage_error(
        storage::printable(error.what()),
        command != nullptr ? "for example: " + command->examples.front() : "see 'varve --help'");
  }

  const Command* command = chosen();
  for (const std::string& extra : app.remaining(true)) {
    if (extra != "--") throw unexpected(extra, command, commands);
  }
  if (command == nullptr) {
    std::cerr << app.help();
    throw usage_error("no command was given", "start with 'varve import FILE'");
  }
  Invocation invocation{command, {}};
  const CLI::App& sub = *app.get_subcommand(command->name);
  collect(app, shared_parameters(), invocation.arguments);
  collect(sub, shared_parameters(), invocation.arguments);
  collect(sub, command->parameters, invocation.arguments);
  return invocation;
}

/// The first word that is neither a flag nor a flag's value.
const Command* command_named(const std::vector<Command>& commands,
                             const std::vector<std::string>& words) {
  const auto shared = shared_parameters();
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (const auto flag = std::ranges::find(shared, words[i], &Parameter::names);
        flag != shared.end() && !flag->value.empty())
      ++i;
    else if (!words[i].starts_with('-')) {
      const auto found = std::ranges::find(commands, words[i], &Command::name);
      return found != commands.end() ? &*found : nullptr;
    }
  }
  return nullptr;
}

}  // namespace

std::optional<Invocation> parse_command_line(const std::vector<Command>& commands,
                                             std::vector<std::string> words) {
  const Command* command = command_named(commands, words);
  if (command == nullptr || command->nested.empty()) return parse_one(commands, std::move(words));

  const auto dashes = std::ranges::find(words, "--");
  const std::vector<std::string> rest(dashes == words.end() ? dashes : dashes + 1, words.end());
  const auto asks_for_help = [](const std::string& word) {
    return word == "-h" || word == "--help";
  };
  if (command_named(command->nested, rest) == nullptr &&
      std::none_of(words.begin(), dashes, asks_for_help)) {
    throw usage_error(
        fmt::format("{} needs '-- {} ...' at its end", command->name, command->nested.front().name),
        "for example: " + command->examples.front());
  }
  auto outer = parse_one(commands, {words.begin(), dashes});
  const auto inner = outer ? parse_one(command->nested, rest) : std::nullopt;
  if (!inner) return std::nullopt;
  if (inner->arguments.has("RANGE") || inner->arguments.has("--all")) {
    throw usage_error("the range goes before '--'", "for example: " + command->examples.front());
  }
  outer->arguments.add(inner->arguments);
  return outer;
}

std::vector<std::string> split_words(const std::string& text) {
  std::vector<std::string> words;
  char quote = 0;
  bool in_word = false;
  for (const char c : text) {
    const bool parts = quote == 0 && (c == ' ' || c == '\t');
    if (!std::exchange(in_word, !parts) && !parts) words.emplace_back();
    if (quote == 0 ? c == '"' || c == '\'' : c == quote)
      quote = quote == 0 ? c : '\0';
    else if (!parts)
      words.back() += c;
  }
  if (quote != 0) throw usage_error("a quote is never closed in " + in_quotes(text), "close it");
  return words;
}

Arguments parse_run_text(const std::string& text) {
  constexpr const char* kHint = "write it as in --run 'pagerank --top 3'";
  std::vector<std::string> words = split_words(text);
  words.insert(words.begin(), "run");
  auto invocation = parse_one({run_command()}, std::move(words));
  if (!invocation) throw usage_error("--run names no algorithm", kHint);
  for (const char* flag : {"RANGE", "--all", "--save", "--branch", "--message", "--author",
                           "--date", "--db", "--format", "--threads"}) {
    if (invocation->arguments.has(flag))
      throw usage_error(fmt::format("--run does not take {}", flag), kHint);
  }
  return std::move(invocation->arguments);
}

}  // namespace varve::cli
