#include "storage/catalog/catalog.h"

#include <algorithm>

#include "storage/catalog/environment.h"
#include "storage/catalog/lmdb_pages.h"
#include "storage/files/file_lock.h"
#include "storage/util/bytes.h"
#include "storage/util/hash.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

constexpr std::size_t kChecksumBytes = sizeof(std::uint64_t);

MDB_val to_lmdb(std::string_view bytes) { return {bytes.size(), const_cast<char*>(bytes.data())}; }

std::string_view from_lmdb(MDB_val value) {
  return {static_cast<const char*>(value.mv_data), value.mv_size};
}

std::uint64_t checksum(Table table, std::string_view key, std::string_view value) {
  return hash64(value, hash64(key, static_cast<std::uint64_t>(table)));
}

std::string_view checked(Table table, std::string_view key, std::string_view stored) {
  const std::string_view value = stored.substr(0, stored.size() - kChecksumBytes);
  if (stored.size() < kChecksumBytes ||
      ByteReader(stored.substr(value.size())).raw<std::uint64_t>() != checksum(table, key, value)) {
    throw damaged("a record of the catalogue fails its checksum");
  }
  return value;
}

/// Checksums cannot tell that a record is gone, or that a damaged link leads to an older page. The
/// seal can, for `meta`, the one table whose records change.
struct Seal {
  static constexpr std::string_view kKey = "seal";

  std::uint64_t commit = 0;  ///< LMDB's number for the commit that wrote it.
  std::uint64_t sum = 0;     ///< Of the other records' checksums.
};

int put(MDB_txn* txn, MDB_dbi handle, Table table, std::string_view name, std::string_view bytes) {
  const std::string stored =
      std::string(bytes) + ByteWriter().raw(checksum(table, name, bytes)).bytes();
  MDB_val key = to_lmdb(name);
  MDB_val value = to_lmdb(stored);
  // Numbered keys mostly come in order, and appending them fills each page.
  const int code = mdb_put(txn, handle, &key, &value, MDB_APPEND);
  return code == MDB_KEYEXIST ? mdb_put(txn, handle, &key, &value, 0) : code;
}

int erase(MDB_txn* txn, MDB_dbi handle, std::string_view name) {
  MDB_val key = to_lmdb(name);
  const int code = mdb_del(txn, handle, &key, nullptr);
  return code == MDB_NOTFOUND ? MDB_SUCCESS : code;
}

}  // namespace

std::string number_key(std::uint64_t number) {
  std::string key = ByteWriter().raw(number).take();
  std::ranges::reverse(key);
  return key;
}

std::uint64_t key_number(std::string_view key) {
  return ByteReader(std::string(key.rbegin(), key.rend())).raw<std::uint64_t>();
}

std::optional<std::string_view> Catalog::Reader::find(Table table, std::string_view key) const {
  MDB_val wanted = to_lmdb(key);
  MDB_val value;
  const int code = mdb_get(txn_, environment_.handle(table), &wanted, &value);
  if (code == MDB_NOTFOUND) return std::nullopt;
  environment_.check(code);
  return checked(table, key, from_lmdb(value));
}

std::string_view Catalog::Reader::get(Table table, std::string_view key,
                                      std::string_view what) const {
  if (const auto value = find(table, key)) return *value;
  throw damaged("the catalogue lacks " + std::string(what));
}

void Catalog::Reader::scan(Table table, std::string_view prefix,
                           FunctionRef<void(std::string_view, std::string_view)> visit) const {
  MDB_cursor* opened = nullptr;
  environment_.check(mdb_cursor_open(txn_, environment_.handle(table), &opened));
  const std::unique_ptr<MDB_cursor, void (*)(MDB_cursor*)> cursor(opened, mdb_cursor_close);
  MDB_val key = to_lmdb(prefix);
  MDB_val value;
  int code = mdb_cursor_get(opened, &key, &value, prefix.empty() ? MDB_FIRST : MDB_SET_RANGE);
  for (; code == MDB_SUCCESS; code = mdb_cursor_get(opened, &key, &value, MDB_NEXT)) {
    const std::string_view bytes = checked(table, from_lmdb(key), from_lmdb(value));
    if (!from_lmdb(key).starts_with(prefix)) return;
    visit(from_lmdb(key), bytes);
  }
  if (code != MDB_NOTFOUND) environment_.check(code);
}

void Catalog::create(const std::filesystem::path& file, const CatalogBatch& contents) {
  Catalog(std::make_shared<Environment>(file, Environment::Mode::create)).write(contents);
}

Catalog::Catalog(const std::filesystem::path& file) : Catalog(Environment::open(file)) {
  check_seal();
}

Catalog::Catalog(std::shared_ptr<Environment> environment) : environment_(std::move(environment)) {}

void Catalog::read(FunctionRef<void(const Reader&)> use) const {
  environment_->transact(MDB_RDONLY, [&](MDB_txn* txn) {
    use(Reader(*environment_, txn));
    return MDB_SUCCESS;
  });
}

std::optional<std::string> Catalog::find(Table table, std::string_view key) const {
  std::optional<std::string> value;
  read([&](const Reader& reader) { value = reader.find(table, key); });
  return value;
}

std::string Catalog::get(Table table, std::string_view key, std::string_view what) const {
  std::string value;
  read([&](const Reader& reader) { value = reader.get(table, key, what); });
  return value;
}

bool Catalog::is_private_copy() const { return environment_->copy().has_value(); }

void Catalog::require_writable() const {
  if (!is_private_copy()) return;
  const std::filesystem::path& file = environment_->file();
  throw io_error("write", file, LockFile::obstacle(file));
}

bool Catalog::is_outdated() const {
  const auto& copy = environment_->copy();
  return copy && lmdb_pages::newest_commit(*copy) !=
                     lmdb_pages::newest_commit(File::open_to_read(environment_->file()));
}

void Catalog::check_seal() const {
  read([&](const Reader& reader) {
    const auto seal = ByteReader(reader.get(Table::meta, Seal::kKey, "its seal")).raw<Seal>();
    std::uint64_t sum = 0;
    reader.scan(Table::meta, "", [&](std::string_view key, std::string_view value) {
      if (key != Seal::kKey) sum += checksum(Table::meta, key, value);
    });
    if (seal.commit != mdb_txn_id(reader.txn_) || seal.sum != sum) {
      throw damaged(in_quotes(environment_->file().string()) + " has lost a recent change");
    }
  });
}

void Catalog::prepare_to_write() const {
  // Taking LMDB's own lock from a dead holder brings its lock file up to date.
  environment_->transact(0,
                         [](MDB_txn* txn) { return mdb_reader_check(mdb_txn_env(txn), nullptr); });
}

void Catalog::write(const CatalogBatch& batch) const {
  // It keeps out those who read the file without LMDB's locks.
  const FileLock committing = FileLock::exclusive(File::open_to_read(environment_->file()));
  const auto fill = [&](MDB_txn* txn) {
    const Reader reader(*environment_, txn);
    Seal seal{mdb_txn_id(txn)};
    if (const auto old = reader.find(Table::meta, Seal::kKey))
      seal.sum = ByteReader(*old).raw<Seal>().sum;
    for (const auto& [table, key, value] : batch.writes_) {
      if (table == Table::meta) {
        if (const auto old = reader.find(table, key)) seal.sum -= checksum(table, key, *old);
        if (value) seal.sum += checksum(table, key, *value);
      }
      const MDB_dbi handle = environment_->handle(table);
      const int code = value ? put(txn, handle, table, key, *value) : erase(txn, handle, key);
      if (code != MDB_SUCCESS) return code;
    }
    return put(txn, environment_->handle(Table::meta), Table::meta, Seal::kKey,
               ByteWriter().raw(seal).bytes());
  };
  try {
    environment_->transact(0, fill);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io)
      lmdb_pages::forget_failed_commit(File::open_to_write(environment_->file()));
    throw;
  }
}

void Catalog::verify() const {
  lmdb_pages::check_all(FileLock::shared(File::open_to_read(environment_->file())).file());
  check_seal();
  read([](const Reader& reader) {
    for (std::size_t table = 0; table < kTableCount; ++table)
      reader.scan(static_cast<Table>(table), "", [](std::string_view, std::string_view) {});
  });
}

}  // namespace varve::storage
