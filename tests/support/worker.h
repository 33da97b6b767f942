// This program again as a second process, to share a database with or to kill.
#pragma once

#include <sys/types.h>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>

namespace varve::testing {

/// What a worker does with a database. It reports with say_line().
using Role = void (*)(const std::filesystem::path& database);

/// Returns the name, to keep in a constant beside the test that uses it.
std::string register_role(const std::string& name, Role role);
void run_role(const std::string& name, const std::filesystem::path& database);
void say_line(const std::string& line);

class Worker {
 public:
  Worker(const std::string& role, const std::filesystem::path& database);
  Worker(const Worker&) = delete;
  ~Worker();

  /// Nothing once it has ended, and all its lines were read.
  std::optional<std::string> read_line();
  /// Each waits for its end, and returns whether that was as planned.
  bool kill();
  bool finish();

 private:
  int wait();

  pid_t process_ = 0;
  std::FILE* output_ = nullptr;
};

}  // namespace varve::testing
