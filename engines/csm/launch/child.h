#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "storage/util/function_ref.h"

namespace varve::engines {

/// A path that holds a slash, if it can be run; or else the first such file on $PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// A process that ends with this object, and with the thread that made it.
class Child {
 public:
  explicit Child(const std::vector<std::string>& words);
  Child(const Child&) = delete;
  ~Child();

  /// Gives it `input`, and passes on each line of its output and its errors until it ends. It calls
  /// `tick` at least ten times a second. Returns whether it succeeded.
  bool talk(std::string_view input, storage::FunctionRef<void(std::string_view)> on_line,
            storage::FunctionRef<void()> tick);

 private:
  /// Returns whether there was anything to read.
  bool read_lines(std::size_t stream, storage::FunctionRef<void(std::string_view)> on_line);
  bool has_ended();

  pid_t pid_ = -1;
  int status_ = 0;
  std::array<int, 3> sockets_ = {-1, -1, -1};
  std::array<std::string, 3> unread_;
};

}  // namespace varve::engines
