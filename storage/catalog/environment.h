#pragma once

#include <lmdb.h>

#include <array>
#include <filesystem>
#include <memory>
#include <shared_mutex>

#include "storage/catalog/catalog.h"

namespace varve::storage {

/// An open LMDB file.
struct Catalog::Environment {
  /// Opening a file twice in one process breaks LMDB's locks, so all who open it share one.
  static std::shared_ptr<Environment> shared(const std::filesystem::path& file);

  Environment(std::filesystem::path file, bool create);

  /// Runs `work` in a transaction, and commits it where that returns MDB_SUCCESS. Starts over with
  /// a larger map where this process, or another, has outgrown it.
  void transact(unsigned flags, FunctionRef<int(MDB_txn*)> work);

  /// Throws unless `code` is MDB_SUCCESS.
  void check(int code) const;
  MDB_dbi handle(Table table) const { return tables_.at(static_cast<std::size_t>(table)); }

 private:
  void grow_map();
  void check_file_size() const;

  std::filesystem::path file_;
  std::unique_ptr<MDB_env, void (*)(MDB_env*)> env_{nullptr, mdb_env_close};
  std::array<MDB_dbi, 4> tables_ = {};
  /// Shared by transactions; the map may move only when there is none.
  std::shared_mutex map_mutex_;
};

}  // namespace varve::storage
