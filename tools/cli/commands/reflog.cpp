#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void reflog(Context& context) {
  const Arguments& arguments = context.arguments();
  const auto limit = arguments.count("--limit", 0, UINT64_MAX).value_or(SIZE_MAX);
  const auto entries = context.open().reflog(arguments.text("NAME"), limit);
  const auto id = [&](const std::optional<Version>& version) {
    return version ? Value(context.id_text(version->id)) : Value();
  };
  const auto table = context.table({"time", "ref", "action", "version", "previous", "message"});
  for (const ReflogEntry& entry : entries) {
    table->add({context.is_table() ? Timestamp{entry.time.seconds} : entry.time, entry.ref,
                entry.action, id(entry.after), id(entry.before),
                entry.after ? Value(entry.after->message) : Value()});
  }
  table->finish();
  if (entries.empty() && limit > 0 && arguments.has("NAME")) {
    context.say("note: the reflog has nothing on " + storage::in_quotes(arguments.text("NAME")));
  }
}

}  // namespace

Command reflog_command() {
  return {"reflog",
          "List where branches, tags and HEAD have been, newest first",
          {{"NAME", "", "Only this branch or tag, or HEAD"},
           {"-n,--limit", "N", "List the newest N only"}},
          {"varve reflog -n 10", "varve reflog what-if"},
          reflog};
}

}  // namespace varve::cli
