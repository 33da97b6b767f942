// Every write, sync and rename outside the catalogue goes through this file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "varve/error.h"

namespace varve::storage {

/// The error for a system call that failed with `code`, as in "cannot write 'x': No space left".
Error io_error(std::string_view verb, const std::filesystem::path& path, int code);

/// An open file. Each failure throws an Error that names it.
class File {
 public:
  static File open_to_read(const std::filesystem::path& path);
  /// A user's file or pipe, or standard input for "-". `flags` of open(2) apply to a path only.
  static File open_input(const std::filesystem::path& path, int flags = 0);
  /// Makes the file if need be, and keeps what it holds.
  static File open_to_write(const std::filesystem::path& path);
  /// Empties the file, or makes it.
  static File create(const std::filesystem::path& path);
  /// A file in memory that no other process knows. It opens again by its path().
  static File in_memory();

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  /// Whether its path still leads to this very file.
  bool is_at_its_path() const;

  /// Reads up to `size` bytes, and fewer only at the end of the file.
  std::size_t read_at(std::uint64_t offset, char* into, std::size_t size) const;
  std::string read_at(std::uint64_t offset, std::size_t size) const;
  void write(std::string_view bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  /// Starts writing to the disk what was written so far, so that sync() has less to wait for.
  void start_sync() const;
  void sync() const;

 private:
  File(std::filesystem::path path, int descriptor);
  static File open(const std::filesystem::path& path, int flags, std::string_view verb);

  std::filesystem::path path_;
  int descriptor_;
};

/// Makes the folder's list of names durable.
void sync_folder(const std::filesystem::path& folder);
/// Renames atomically, and makes that durable.
void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to);
/// Removes a file, or a folder of files, that nothing needs. A failure only wastes space, so it is
/// no error. Returns whether it is gone now and was not before.
bool discard(const std::filesystem::path& path) noexcept;
/// NFS and SMB keep neither locks nor shared mappings coherent.
bool is_on_network(const std::filesystem::path& path);

}  // namespace varve::storage
