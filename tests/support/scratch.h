#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "varve/error.h"

namespace varve::testing {

/// A folder of its own for one test, removed afterwards.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  ~Scratch();

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path folder_;
};

std::string read_file(const std::filesystem::path& path);

/// Fails the test unless `action` throws an Error of this kind, with a hint, that mentions `text`.
void expect_error(ErrorKind kind, const std::string& text, const std::function<void()>& action);

}  // namespace varve::testing
