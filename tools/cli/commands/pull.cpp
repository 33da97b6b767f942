#include <fmt/format.h>

#include "tools/cli/connecting.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/merging.h"
#include "varve/replication.h"

namespace varve::cli {
namespace {

void follow_remote(Context& context, Database& database, const std::string& remote) {
  FollowOptions options{.remote = remote, .connect = connect_options_of(context)};
  options.interval = context.arguments().duration("--interval").value_or(options.interval);
  options.connect.progress = [](const Progress&) { return pending_interrupt() == 0; };
  options.on_pull = [&](const Transfer& transfer) { report_transfer(context, "Pulled", transfer); };
  options.on_retry = [&](const Error& error, std::chrono::milliseconds wait) {
    context.say(fmt::format("note: {}; trying again in {} ms", error.what(), wait.count()));
  };
  follow(database, options);
}

void run_pull(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool takes_all = arguments.has("--all") || arguments.has("--follow");
  for (const char* name : {"BRANCH", "--branch", "--resolve", "--ours", "--theirs", "--message",
                           "--author", "--date"}) {
    if (takes_all && arguments.has(name))
      throw usage_error(fmt::format("--all and --follow merge nothing, so they take no {}", name),
                        "leave it out");
  }
  if (arguments.has("--interval") && !arguments.has("--follow"))
    throw usage_error("--interval is for --follow", "add that, or leave it out");
  const std::string remote = arguments.text("REMOTE", "origin");
  Database database = context.open();
  if (arguments.has("--follow")) return follow_remote(context, database, remote);
  if (takes_all) {
    const Transfer transfer = pull_all(database, remote, connect_options_of(context));
    report_transfer(context, "Pulled", transfer);
    if (std::ranges::all_of(transfer.refs, &std::string::empty, &RefUpdate::refusal)) return;
    throw Error(
        ErrorKind::conflict, "some refs differ from the remote's, and stayed as they were",
        "merge a branch with 'varve pull REMOTE NAME --branch NAME'; delete a tag to take theirs");
  }
  const PullOptions options{remote, arguments.text("BRANCH"), merge_options_of(arguments),
                            connect_options_of(context)};
  const PullResult result = pull(database, options);
  report_transfer(context, "Fetched", result.transfer);
  report_merge(context, options.merge, result.merge);
}

}  // namespace

Command pull_command() {
  return {"pull",
          "Fetch, and merge the remote's branch into this one",
          with_connect_parameters(with_merge_parameters(
              {{"REMOTE", "", "A name, varve://HOST:PORT or a path (default: origin)"},
               {"BRANCH", "", "The remote's branch (default: the one with this one's name)"},
               {"--all", "", "Move every branch that has no versions of its own, and merge none"},
               {"--follow", "", "Do that whenever the remote changes, until interrupted"},
               {"--interval", "SPAN", "How often --follow looks (default: 200ms)"}})),
          {"varve pull", "varve --db /backups/payments pull --all", "varve pull --follow"},
          run_pull};
}

}  // namespace varve::cli
