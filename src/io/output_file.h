#pragma once

#include <filesystem>
#include <ostream>

#include "storage/util/function_ref.h"

namespace varve::io {

/// A file that is written beside its place, and takes that place whole or not at all. A device or a
/// pipe is written directly.
class OutputFile {
 public:
  OutputFile(const std::filesystem::path& path, storage::FunctionRef<void(std::ostream&)> fill);
  OutputFile(const OutputFile&) = delete;
  ~OutputFile();

  void publish();

 private:
  std::filesystem::path target_;
  std::filesystem::path unfinished_;
};

/// A hidden name in the folder of `path` that nothing has.
std::filesystem::path temporary_beside(const std::filesystem::path& path);

}  // namespace varve::io
