// Ordered tables on LMDB, with a checksum on every value.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/util/function_ref.h"

struct MDB_txn;

namespace varve::storage {

enum class Table {
  meta,    ///< Identity, counters, HEAD and refs, by name.
  log,     ///< Versions and segments, in the order they were written.
  ids,     ///< From a version's id to its number, for all but the newest few.
  reflog,  ///< Blocks of entries, by number.
};
inline constexpr std::size_t kTableCount = 4;

/// Whether this thread is reading LMDB's pages, whose damage can raise a signal. Safe in a handler.
bool inside_catalog() noexcept;

/// A key that sorts as the number does.
std::string number_key(std::uint64_t number);
std::uint64_t key_number(std::string_view key);

/// Writes that land together or not at all.
class CatalogBatch {
 public:
  void put(Table table, std::string key, std::string value) {
    writes_.push_back({table, std::move(key), std::move(value)});
  }
  void erase(Table table, std::string key) { writes_.push_back({table, std::move(key), {}}); }

 private:
  friend class Catalog;
  struct Write {
    Table table;
    std::string key;
    std::optional<std::string> value;
  };
  std::vector<Write> writes_;
};

/// Thread-safe. No transaction outlives a call, so readers never pin pages for long.
class Catalog {
  struct Environment;

 public:
  static constexpr std::size_t kMaxKeyBytes = 511;

  /// One consistent view. What it returns is valid until read() ends.
  class Reader {
   public:
    std::optional<std::string_view> find(Table table, std::string_view key) const;
    /// Throws ErrorKind::corrupt, naming `what`, where the key is missing.
    std::string_view get(Table table, std::string_view key, std::string_view what) const;
    /// Visits the keys that start with `prefix`, in order.
    void scan(Table table, std::string_view prefix,
              FunctionRef<void(std::string_view key, std::string_view value)> visit) const;

   private:
    friend class Catalog;
    Reader(const Environment& environment, MDB_txn* txn) : environment_(environment), txn_(txn) {}

    const Environment& environment_;
    MDB_txn* txn_;
  };

  /// Makes a catalogue that holds `contents`.
  static void create(const std::filesystem::path& file, const CatalogBatch& contents);

  /// Without the right to write, it reads a private copy of the file as it is now.
  explicit Catalog(const std::filesystem::path& file);

  bool is_private_copy() const;
  /// Throws for a private copy, saying what keeps this process from writing.
  void require_writable() const;
  /// Whether it is a private copy, and the file has had a commit since.
  bool is_outdated() const;

  /// `use` must not call this catalogue again.
  void read(FunctionRef<void(const Reader&)> use) const;
  std::optional<std::string> find(Table table, std::string_view key) const;
  /// Throws ErrorKind::corrupt, naming `what`, where the key is missing.
  std::string get(Table table, std::string_view key, std::string_view what) const;

  /// Must come before the reads that a write builds on. A writer that was killed may have left a
  /// commit that readers do not see yet, and a reader that was killed holds pages back.
  void prepare_to_write() const;
  /// Durable once it returns.
  void write(const CatalogBatch& batch) const;

  /// Checks every page and every record. Commits wait for the pages.
  void verify() const;

 private:
  explicit Catalog(std::shared_ptr<Environment> environment);
  void check_seal() const;

  std::shared_ptr<Environment> environment_;
};

}  // namespace varve::storage
