// LMDB's lock file, and what LMDB does not guard against in using it.
#pragma once

#include <filesystem>

#include "storage/files/file.h"
#include "storage/util/function_ref.h"

namespace varve::storage {

/// This process's presence in the lock file of a catalogue. Nothing else in the process may have
/// that catalogue open.
class LockFile {
 public:
  /// As many as fit the file.
  static constexpr unsigned kMaxReaders = 1000;

  /// 0, or the errno of what rules its use out: no right to write, a network file system, or a full
  /// disk.
  static int obstacle(const std::filesystem::path& catalog);

  /// `connect` opens the catalogue in LMDB, and reads it once.
  LockFile(const std::filesystem::path& catalog, FunctionRef<void()> connect);
  LockFile(const LockFile&) = delete;
  ~LockFile();

 private:
  File file_;
};

}  // namespace varve::storage
