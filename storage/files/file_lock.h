#pragma once

#include <optional>

#include "storage/files/file.h"
#include "storage/util/process.h"

namespace varve::storage {

/// A lock on a file or a folder, which ends with its holder. It belongs to the open file and not to
/// the process, so it keeps threads apart too, and closing another descriptor does not end it.
class FileLock {
 public:
  /// Both wait for their turn.
  static FileLock shared(File file);
  static FileLock exclusive(File file);
  /// Nothing where someone holds a lock.
  static std::optional<FileLock> try_exclusive(File file);

  FileLock(FileLock&& other) noexcept = default;
  ~FileLock();

  const File& file() const { return file_; }

 private:
  explicit FileLock(File file) : file_(std::move(file)) {}
  static std::optional<FileLock> take(File file, int operation);

  File file_;
  ProcessMark process_;
};

}  // namespace varve::storage
