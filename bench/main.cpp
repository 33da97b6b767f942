// Google Benchmark's usual program, and one more use for timing a whole new process:
//
//   varve_bench neighbors REVISION KEY
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <iostream>

#include "varve/varve.h"

int main(int argc, char** argv) try {
  const char* folder = std::getenv("VARVE_DB");
  if (argc == 4 && std::string_view(argv[1]) == "neighbors" && folder != nullptr) {
    std::string lines;
    for (const varve::Key& key : varve::Database::open(folder).snapshot(argv[2]).neighbors(argv[3]))
      lines += key.to_string() + '\n';
    std::cout << lines;
    return 0;
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
