// libFuzzer's entry, for the parser that $VARVE_FUZZ names. Any outcome but an Error is a finding.
#include <cstdlib>
#include <fstream>
#include <map>

#include "src/read/written_date.h"
#include "tests/support/scratch.h"
#include "varve/database.h"

namespace varve::testing {
namespace {

const Scratch& fuzz_folder() {
  static const Scratch folder;
  return folder;
}

Database& fuzz_database() {
  static Database database = [] {
    Database made = Database::create(fuzz_folder() / "db");
    made.query(
        "CREATE (a:A {_key: 1, x: 2.5})-[:T {w: 3}]->(b:B {s: 'b'})-[:U]->(a), (b)-[:T]->(b)");
    return made;
  }();
  return database;
}

void parse(const std::string& parser, const std::string& text) {
  using enum ImportFormat;
  static const std::map<std::string, ImportFormat> kFormats = {{"automatic", automatic},
                                                               {"delimited", delimited},
                                                               {"jsonl", jsonl},
                                                               {"graphml", graphml},
                                                               {"matrix_market", matrix_market},
                                                               {"dimacs", dimacs},
                                                               {"adjacency", adjacency},
                                                               {"networkx", networkx}};
  if (parser == "date") {
    importing::WrittenDate::parse(text);
  } else if (parser == "query") {
    Transaction transaction = fuzz_database().begin();
    QueryOptions options;
    options.timeout = std::chrono::milliseconds(100);
    options.memory_bytes = std::size_t{64} << 20;
    fuzz_database().query(transaction, text, options);
  } else if (parser == "timed") {
    Import({.files = {fuzz_folder().write("input", text)}, .time_column = "3", .every = "1d"})
        .describe();
  } else {
    Import({.files = {fuzz_folder().write("input", text)}, .format = kFormats.at(parser)})
        .describe();
  }
}

}  // namespace

}  // namespace varve::testing

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) try {
  const char* parser = std::getenv("VARVE_FUZZ");
  varve::testing::parse(parser != nullptr ? parser : "automatic", {data, size});
  return 0;
} catch (const varve::Error&) {
  return 0;
}
