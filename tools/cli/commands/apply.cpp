#include <fmt/core.h>
#include "tools/cli/merging.h"

namespace varve::cli {
namespace {

void apply_file(Context& context) {
  const WriteOptions options = write_options_of(context.arguments());
  const auto version = context.open().apply_file(context.arguments().text("FILE"), options);
  context.say(version ? fmt::format("Committed {}.", version_text(*version))
                      : "The file changes nothing, so no version was made.");
}

}  // namespace

Command apply_command() {
  return {"apply",
          "Commit the changes that 'diff --format jsonl' printed",
          with_write_parameters(
              {{"FILE", "", "The changes; - is standard input", Parameter::Count::required}}),
          {"varve apply changes.jsonl -m 'Close the bridge'",
           "varve diff main what-if --format jsonl | varve apply - --db other.varve"},
          apply_file};
}

}  // namespace varve::cli
