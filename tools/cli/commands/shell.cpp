#include <iostream>

#include <fmt/format.h>
#include <unistd.h>

#include "engines/stopwatch.h"
#include "query/parser/tokens.h"
#include "storage/history/revisions.h"
#include "storage/util/text.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/line_editor.h"
#include "tools/cli/merging.h"
#include "tools/cli/querying.h"

namespace varve::cli {
namespace {

constexpr const char* kShellHelp = R"(A statement ends with ';'. Ctrl-C stops it, and Ctrl-D leaves.
:at [REV]           Read that version, or else the branch's head
:over RANGE         Read each version of a range
:branch NAME        Read and write that branch
:param NAME=VALUE   Set $NAME
:begin              Group the next statements into one version
:commit [MESSAGE]   Make that version
:rollback           Drop it
:timing [on|off]    Show how long each statement takes
:quit
)";

class Shell {
 public:
  explicit Shell(Context& context)
      : context_(context),
        database_(context.open()),
        options_(query_options_of(context)),
        timing_(context.arguments().has("--timings")) {
    options_.progress = [](const Progress&) { return pending_interrupt() == 0; };
  }

  /// A script stops at its first error.
  void run_script() {
    for (std::string line; goes_on_ && std::getline(std::cin, line);) take(line + "\n");
    if (query::has_tokens(waiting_)) run_statement(waiting_);
    if (transaction_)
      throw Error(ErrorKind::bad_input, "the script ends inside a transaction, so that was dropped",
                  "end it with :commit");
  }

  void converse() {
    LineEditor editor;
    context_.say("Type :help for help.");
    std::string entry;
    while (goes_on_) {
      expect_interrupt();
      const auto line = editor.read(waiting_.empty() ? prompt() : "   ...> ");
      if (line.value_or("").empty()) context_.say("");
      if (!line) break;
      entry += *line;
      try {
        line->empty() ? waiting_.clear() : take(*line);
      } catch (const Error& error) {
        waiting_.clear();
        context_.say(fmt::format("error: {}\nhint: {}", error.what(), error.hint()));
      }
      if (waiting_.empty() && !storage::trimmed(entry).empty())
        editor.remember(std::string(storage::trimmed(std::exchange(entry, {}))));
    }
    if (transaction_) context_.say("note: the open transaction was dropped");
  }

 private:
  std::string prompt() const {
    const std::string place = options_.at + options_.over + options_.write.branch;
    return storage::printable(place.empty() ? database_.status().branch.value_or("HEAD") : place) +
           (transaction_ ? "*> " : "> ");
  }

  void take(const std::string& line) {
    if (waiting_.empty() && storage::trimmed(line).starts_with(':'))
      return run_command_line(storage::trimmed(line));
    waiting_ += line;
    for (std::optional<std::size_t> length;
         line.find(';') != std::string::npos && (length = query::statement_length(waiting_));) {
      const std::string statement = waiting_.substr(0, *length - 1);
      waiting_.erase(0, *length);
      if (query::has_tokens(statement)) run_statement(statement);
    }
    if (!query::has_tokens(waiting_)) waiting_.clear();
  }

  void run_statement(const std::string& text) {
    engines::Stopwatch clock;
    print_query(context_, database_, transaction_ ? &*transaction_ : nullptr,
                storage::trimmed(text), options_);
    if (timing_) context_.say(fmt::format("time: {:.3f} ms", clock.lap() * 1e3));
  }

  void require_transaction(bool open) const {
    if (transaction_.has_value() != open)
      throw usage_error(open ? "no transaction is open" : "a transaction is open",
                        open ? "start one with :begin" : "end it with :commit or :rollback");
  }

  void move_to(std::string_view word, const std::string& name) {
    require_transaction(false);
    if (word == ":branch" && !database_.branches().contains(name))
      throw Error(ErrorKind::not_found, "there is no branch " + storage::in_quotes(name),
                  "'varve branch' lists them");
    if (word == ":over")
      database_.log(name, 1);
    else if (!name.empty())
      database_.version(name);
    options_.at = options_.over = options_.write.branch = {};
    (word == ":at" ? options_.at : word == ":over" ? options_.over : options_.write.branch) = name;
  }

  void commit(const std::string& message) {
    require_transaction(true);
    const WriteOptions& how = options_.write;
    const std::string text = !message.empty()       ? message
                             : !how.message.empty() ? how.message
                                                    : "Statements in the shell";
    context_.say("Committed " +
                 version_text((*std::exchange(transaction_, std::nullopt))
                                  .commit(text, {how.author, how.time})
                                  .version()) +
                 ".");
  }

  void run_command_line(std::string_view line) {
    const std::string_view word = line.substr(0, line.find_first_of(" ;"));
    if (line.ends_with(';')) line.remove_suffix(1);
    const std::string rest(storage::trimmed(line.substr(word.size())));
    if (word == ":help")
      context_.print(kShellHelp);
    else if (word == ":quit" || word == ":exit")
      goes_on_ = false;
    else if (word == ":at" || word == ":over" || word == ":branch")
      move_to(word, rest);
    else if (word == ":param")
      set_parameter(rest, options_.parameters);
    else if (word == ":timing")
      timing_ = rest.empty() ? !timing_ : rest != "off";
    else if (word == ":begin")
      require_transaction(false), transaction_.emplace(database_.begin(options_.write.branch));
    else if (word == ":rollback")
      require_transaction(true), transaction_.reset();
    else if (word == ":commit")
      commit(rest);
    else
      throw usage_error("unknown command " + storage::in_quotes(word), ":help lists them");
  }

  Context& context_;
  Database database_;
  QueryOptions options_;
  std::optional<Transaction> transaction_;
  std::string waiting_;
  bool timing_;
  bool goes_on_ = true;
};

void run_shell(Context& context) {
  ::isatty(STDIN_FILENO) != 0 ? Shell(context).converse() : Shell(context).run_script();
}

}  // namespace

Command shell_command() {
  return {"shell",
          "Type queries, or pipe a script of them",
          with_query_parameters({}),
          {"varve shell", "varve shell --branch what-if < edits.txt"},
          run_shell};
}

}  // namespace varve::cli
