// Runs the tests, or plays a part in one: varve_tests --role NAME DATABASE
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "tests/support/worker.h"

int main(int argc, char** argv) try {
  if (argc == 4 && std::string_view(argv[1]) == "--role") {
    varve::testing::run_role(argv[2], argv[3]);
    return 0;
  }
#ifdef __SANITIZE_THREAD__
  // It cannot see how oneTBB hands out tasks and waits for them, so each thread does its own.
  const tbb::global_control no_workers(tbb::global_control::max_allowed_parallelism, 1);
#endif
  ::testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
