#pragma once

#include <lmdb.h>

#include <array>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>

#include "storage/catalog/catalog.h"
#include "storage/catalog/lock_file.h"
#include "storage/util/process.h"

namespace varve::storage {

/// An open LMDB file.
struct Catalog::Environment {
  enum class Mode {
    create,
    shared,        ///< With other processes, through LMDB's lock file.
    private_copy,  ///< Of the file as it is now, for one who cannot write the lock file.
  };

  /// Opening a file twice in one process breaks LMDB's locks, so all who open it share one. Those
  /// who cannot take part in the locks each get a private copy.
  static std::shared_ptr<Environment> open(const std::filesystem::path& file);

  Environment(std::filesystem::path file, Mode mode);

  /// Runs `work` in a transaction, and commits it where that returns MDB_SUCCESS. Starts over with
  /// a larger map where this process, or another, has outgrown it.
  void transact(unsigned flags, FunctionRef<int(MDB_txn*)> work);
  /// Throws unless `code` is MDB_SUCCESS.
  void check(int code) const;

  MDB_dbi handle(Table table) const { return tables_.at(static_cast<std::size_t>(table)); }
  const std::filesystem::path& file() const { return file_; }
  const std::optional<File>& copy() const { return copy_; }

 private:
  void connect();
  void open_in_lmdb();
  int attempt(unsigned flags, FunctionRef<int(MDB_txn*)> work);
  /// Makes the environment fit for another attempt after `code`, unless some thread has since
  /// `epoch`.
  void recover(int code, unsigned epoch);

  std::filesystem::path file_;
  Mode mode_;
  std::optional<File> copy_;
  ProcessMark process_;

  /// Shared by transactions; the map may move only when there is none. One who waits to move it
  /// holds the gate, so that readers who keep overlapping cannot starve it.
  std::shared_mutex map_mutex_;
  std::mutex gate_;
  std::optional<LockFile> lock_file_;
  std::unique_ptr<MDB_env, void (*)(MDB_env*)> env_{nullptr, mdb_env_close};
  std::array<MDB_dbi, kTableCount> tables_ = {};
  unsigned epoch_ = 0;
};

}  // namespace varve::storage
