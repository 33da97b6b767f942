// Prints each day's leader, and fails if the library has taken over a signal.

#include <varve/varve.h>
#include <csignal>
#include <iostream>

namespace {

std::vector<void (*)(int)> handlers() {
  std::vector<void (*)(int)> all;
  for (int signal = 1; signal < 32; ++signal) {
    struct sigaction action = {};
    ::sigaction(signal, nullptr, &action);
    all.push_back(action.sa_handler);
  }
  return all;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  const auto before = handlers();
  auto db = varve::Database::create(argv[2]);
  db.import(varve::Import({.files = {argv[1]}, .time_column = "3", .every = "1d"}));
  db.run(varve::PageRank{}, "::main", [](const varve::Version&, const varve::Result& ranks) {
    std::cout << ranks.top(1).front().first.to_string() << '\n';
  });
  const auto added = varve::diff(db.snapshot("HEAD~2"), db.snapshot()).stat().edges.added;
  return added == 7 && handlers() == before ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
