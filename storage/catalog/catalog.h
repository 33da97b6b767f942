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
  meta,      ///< Identity, counters, HEAD and refs, by name.
  versions,  ///< By number.
  ids,       ///< From a version's id to its number.
  segments,  ///< By id: its size, and the bytes of a small one.
};

/// A key that sorts as the number does.
std::string number_key(std::uint64_t number);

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

  /// Makes a catalogue that holds `contents`. It appears whole, or not at all.
  static void create(const std::filesystem::path& file, const CatalogBatch& contents);
  explicit Catalog(const std::filesystem::path& file);

  /// `use` must not call this catalogue again.
  void read(FunctionRef<void(const Reader&)> use) const;
  std::optional<std::string> find(Table table, std::string_view key) const;

  /// Durable once it returns.
  void write(const CatalogBatch& batch) const;

 private:
  explicit Catalog(std::shared_ptr<Environment> environment);

  std::shared_ptr<Environment> environment_;
};

}  // namespace varve::storage
