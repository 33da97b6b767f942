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

  using OnLine = storage::FunctionRef<void(std::string_view)>;

  /// It goes out during later steps.
  void send(std::string_view input) { input_ += input; }
  void end_input();
  /// Waits up to a tenth of a second, and passes on the lines that it has printed. Returns false
  /// once it has ended, and all is passed on.
  bool step(OnLine on_output, OnLine on_error);
  bool has_succeeded() const;

 private:
  /// Returns whether there was anything to read.
  bool read_lines(std::size_t stream, storage::FunctionRef<void(std::string_view)> on_line);
  bool has_ended();

  pid_t pid_ = -1;
  int status_ = 0;
  std::string input_;
  std::array<int, 3> sockets_ = {-1, -1, -1};
  std::array<std::string, 3> unread_;
};

}  // namespace varve::engines
