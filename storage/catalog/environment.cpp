#include "storage/catalog/environment.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <condition_variable>
#include <map>
#include <mutex>
#include <utility>

#include "storage/files/file.h"
#include "storage/util/bytes.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

constexpr std::array kTableNames = {"meta", "versions", "ids", "segments"};
constexpr unsigned kMaxReaders = 1024;

std::size_t map_size_for(std::size_t used) { return used * 2 + (std::size_t{16} << 20); }

}  // namespace

std::shared_ptr<Catalog::Environment> Catalog::Environment::shared(
    const std::filesystem::path& file) {
  struct Registry {
    std::mutex mutex;
    std::condition_variable closed;
    std::map<std::pair<dev_t, ino_t>, std::weak_ptr<Environment>> open;
  };
  static const auto kRegistry = std::make_shared<Registry>();

  struct stat status = {};
  if (::stat(file.c_str(), &status) < 0) throw io_error("open", file, errno);
  // LMDB would take an empty file for a new database.
  if (status.st_size == 0) throw damaged(in_quotes(file.string()) + " is empty");
  const std::pair key(status.st_dev, status.st_ino);

  std::unique_lock lock(kRegistry->mutex);
  while (kRegistry->open.contains(key)) {
    if (auto environment = kRegistry->open[key].lock()) return environment;
    kRegistry->closed.wait(lock);  // Its last user is closing it.
  }
  const auto close = [registry = kRegistry, key](Environment* environment) {
    const std::lock_guard guard(registry->mutex);
    delete environment;
    registry->open.erase(key);
    registry->closed.notify_all();
  };
  std::shared_ptr<Environment> environment(new Environment(file, false), close);
  kRegistry->open[key] = environment;
  return environment;
}

Catalog::Environment::Environment(std::filesystem::path file, bool create)
    : file_(std::move(file)) {
  MDB_env* env = nullptr;
  check(mdb_env_create(&env));
  env_.reset(env);
  check(mdb_env_set_maxdbs(env, kTableNames.size()));
  check(mdb_env_set_maxreaders(env, kMaxReaders));
  check(mdb_env_set_mapsize(env, map_size_for(create ? 0 : std::filesystem::file_size(file_))));
  // Without MDB_NOTLS a thread that picks up another TBB task could not start a second reader.
  check(
      mdb_env_open(env, file_.c_str(), MDB_NOSUBDIR | MDB_NOTLS | (create ? MDB_NOLOCK : 0), 0666));
  check_file_size();
  int stale_readers = 0;
  check(mdb_reader_check(env, &stale_readers));
  transact(create ? 0 : MDB_RDONLY, [&](MDB_txn* txn) {
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      check(mdb_dbi_open(txn, kTableNames.at(i), create ? MDB_CREATE : 0, &tables_.at(i)));
    }
    return MDB_SUCCESS;
  });
}

void Catalog::Environment::check_file_size() const {
  MDB_envinfo info;
  MDB_stat pages;
  check(mdb_env_info(env_.get(), &info));
  check(mdb_env_stat(env_.get(), &pages));
  if (std::filesystem::file_size(file_) < (info.me_last_pgno + 1) * pages.ms_psize) {
    throw damaged(in_quotes(file_.string()) + " is cut short");
  }
}

void Catalog::Environment::transact(unsigned flags, FunctionRef<int(MDB_txn*)> work) {
  for (;; grow_map()) {
    const std::shared_lock lock(map_mutex_);
    if (!env_) throw io_error("map", file_, ENOMEM);
    MDB_txn* begun = nullptr;
    int code = mdb_txn_begin(env_.get(), nullptr, flags, &begun);
    std::unique_ptr<MDB_txn, void (*)(MDB_txn*)> txn(begun, mdb_txn_abort);
    if (code == MDB_SUCCESS) code = work(begun);
    if (code == MDB_SUCCESS) code = mdb_txn_commit(txn.release());
    if (code == MDB_MAP_FULL || code == MDB_MAP_RESIZED) continue;
    check(code);
    return;
  }
}

void Catalog::Environment::grow_map() {
  const std::unique_lock lock(map_mutex_);
  if (!env_) return;
  MDB_envinfo info;
  check(mdb_env_info(env_.get(), &info));
  const int code = mdb_env_set_mapsize(env_.get(), map_size_for(info.me_mapsize));
  if (code != MDB_SUCCESS) env_.reset();  // After this failure any use of it would crash.
  check(code);
}

void Catalog::Environment::check(int code) const {
  if (code == MDB_SUCCESS) return;
  if (code > 0) throw io_error("use", file_, code);
  if (code == MDB_READERS_FULL) {
    throw Error(ErrorKind::limit, fmt::format("over {} threads read at one instant", kMaxReaders),
                "try again with fewer");
  }
  throw damaged(fmt::format("{}: {}", in_quotes(file_.string()), mdb_strerror(code)));
}

}  // namespace varve::storage
