#include "storage/catalog/catalog.h"

#include <algorithm>

#include "storage/catalog/environment.h"
#include "storage/files/file.h"
#include "storage/util/bytes.h"
#include "storage/util/hash.h"

namespace varve::storage {
namespace {

constexpr std::size_t kChecksumBytes = sizeof(std::uint64_t);

MDB_val to_lmdb(std::string_view bytes) { return {bytes.size(), const_cast<char*>(bytes.data())}; }

std::string_view from_lmdb(MDB_val value) {
  return {static_cast<const char*>(value.mv_data), value.mv_size};
}

std::string checksum(Table table, std::string_view key, std::string_view value) {
  return ByteWriter().raw(hash64(value, hash64(key, static_cast<std::uint64_t>(table)))).take();
}

std::string_view checked(Table table, std::string_view key, std::string_view stored) {
  const std::string_view value = stored.substr(0, stored.size() - kChecksumBytes);
  if (stored.substr(value.size()) != checksum(table, key, value)) {
    throw damaged("a record of the catalogue fails its checksum");
  }
  return value;
}

}  // namespace

std::string number_key(std::uint64_t number) {
  std::string key = ByteWriter().raw(number).take();
  std::ranges::reverse(key);
  return key;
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
  const std::filesystem::path unfinished = file.string() + "-new";
  discard(unfinished);
  Catalog(std::make_shared<Environment>(unfinished, true)).write(contents);
  rename_durably(unfinished, file);
}

Catalog::Catalog(const std::filesystem::path& file) : Catalog(Environment::shared(file)) {}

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

void Catalog::write(const CatalogBatch& batch) const {
  environment_->transact(0, [&](MDB_txn* txn) {
    for (const auto& [table, name, bytes] : batch.writes_) {
      MDB_val key = to_lmdb(name);
      const MDB_dbi handle = environment_->handle(table);
      if (!bytes) {
        const int code = mdb_del(txn, handle, &key, nullptr);
        if (code != MDB_SUCCESS && code != MDB_NOTFOUND) return code;
        continue;
      }
      const std::string stored = *bytes + checksum(table, name, *bytes);
      MDB_val value = to_lmdb(stored);
      // Numbered keys mostly come in order, and appending them fills each page.
      int code = mdb_put(txn, handle, &key, &value, MDB_APPEND);
      if (code == MDB_KEYEXIST) code = mdb_put(txn, handle, &key, &value, 0);
      if (code != MDB_SUCCESS) return code;
    }
    return MDB_SUCCESS;
  });
}

}  // namespace varve::storage
