#include <fmt/core.h>
#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void verify(Context& context) {
  const VerifySummary summary = context.open().verify(context.progress());
  context.say(fmt::format("The database is sound: {} in {}.",
                          storage::counted(summary.versions, "version"),
                          bytes_text(summary.bytes)));
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Check every checksum and fingerprint",
          {},
          {"varve verify", "varve verify --db backup.varve"},
          verify};
}

}  // namespace varve::cli
