// Every write, sync and rename outside the catalogue goes through this file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

#include "varve/error.h"

namespace varve::storage {

/// The error for a system call that failed with `code`, as in "cannot write 'x': No space left".
Error io_error(std::string_view verb, const std::filesystem::path& path, int code);

/// An open file. Each failure throws an Error that names it.
class File {
 public:
  static File open_to_read(const std::filesystem::path& path);
  /// Empties the file, or makes it.
  static File create(const std::filesystem::path& path);
  /// Waits until no other File, in any process, holds the lock. Closing lets go of it.
  static File lock(const std::filesystem::path& path);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// Reads up to `size` bytes, and fewer only at the end of the file.
  std::size_t read(char* into, std::size_t size);
  void write(std::string_view bytes);
  /// Starts writing to the disk what was written so far, so that sync() has less to wait for.
  void start_sync() const;
  void sync() const;

 private:
  File(std::filesystem::path path, int flags, std::string_view verb);

  std::filesystem::path path_;
  int descriptor_;
};

/// Makes the folder's list of names durable.
void sync_folder(const std::filesystem::path& folder);

/// Renames atomically, and makes that durable.
void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to);

/// Removes a file that nothing needs. A failure only wastes space, so it is not reported.
void discard(const std::filesystem::path& path) noexcept;

}  // namespace varve::storage
