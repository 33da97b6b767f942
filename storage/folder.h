#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>

#include "storage/store.h"

namespace varve::storage {

/// The one writer's turn, and the store as it is during that turn.
struct WriteTurn {
  FileLock lock;
  std::shared_ptr<const Store> store;
};

/// A database's folder: which generation is the current one, and whose turn it is to write.
/// Thread-safe.
class Folder {
 public:
  /// True of a damaged database too.
  static bool exists(const std::filesystem::path& path);
  /// The path, or its `.varve` where only that is a database.
  static std::filesystem::path locate(const std::filesystem::path& path);
  /// The folder must be missing or empty.
  static void create(const std::filesystem::path& path, bool directed);
  /// Leaves the folder empty, unless the database has a version.
  static void undo_create(const std::filesystem::path& path);

  explicit Folder(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  std::uint64_t bytes() const;

  /// It sees all that was committed before the call. Version numbers and key ids hold within one
  /// Store alone, so an operation keeps to the one that it started with.
  std::shared_ptr<const Store> current() const;
  /// The same, sharing nothing that was read or checked before.
  std::shared_ptr<const Store> reopen() const;

  /// Waits for other writers, in any thread or process.
  WriteTurn write() const;

  /// Has `fill` write an empty store, which then takes the place of the turn's in one step.
  void replace(const WriteTurn& turn, FunctionRef<void(const Store&)> fill) const;

 private:
  void remember(std::shared_ptr<const Store> store) const;
  void tidy_up(const Store& store) const;

  std::filesystem::path path_;
  ProcessMark process_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Store> store_;  ///< The last one opened, if any.
  mutable std::atomic<std::uint64_t> tidied_generation_ = 0;
};

}  // namespace varve::storage
