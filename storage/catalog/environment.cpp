#include "storage/catalog/environment.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <condition_variable>
#include <map>
#include <utility>

#include "storage/catalog/lmdb_pages.h"
#include "storage/files/file_lock.h"
#include "storage/util/bytes.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

constexpr std::array<const char*, kTableCount> kTableNames = {"meta", "log", "ids", "reflog"};

thread_local int open_transactions = 0;

struct InsideCatalog {
  InsideCatalog() { ++open_transactions; }
  InsideCatalog(const InsideCatalog&) = delete;
  ~InsideCatalog() { --open_transactions; }
};

std::size_t map_size_for(std::size_t used) { return used * 2 + (std::size_t{16} << 20); }

File copy_between_commits(const std::filesystem::path& file) {
  const FileLock no_commit = FileLock::shared(File::open_to_read(file));
  lmdb_pages::check_header(no_commit.file());
  File copy = File::in_memory();
  for (std::uint64_t at = 0;;) {
    const std::string bytes = no_commit.file().read_at(at, std::size_t{256} << 10);
    if (bytes.empty()) return copy;
    copy.write(bytes);
    at += bytes.size();
  }
}

void check_header_beside_writer(const std::filesystem::path& file) {
  try {
    lmdb_pages::check_header(File::open_to_read(file));
  } catch (const Error&) {
    lmdb_pages::check_header(FileLock::shared(File::open_to_read(file)).file());
  }
}

/// LMDB reports a short write as EIO, whatever its cause.
int cause_of_short_write(const std::filesystem::path& file) {
  std::error_code unknown;
  rlimit limit = {};
  if (::getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
      std::filesystem::file_size(file, unknown) >= limit.rlim_cur) {
    return EFBIG;
  }
  return std::filesystem::space(file, unknown).available < (1U << 20) ? ENOSPC : EIO;
}

}  // namespace

bool inside_catalog() noexcept { return open_transactions > 0; }

std::shared_ptr<Catalog::Environment> Catalog::Environment::open(
    const std::filesystem::path& file) {
  struct Registry {
    Registry* inherited =
        nullptr;  ///< A forked child starts its own, and must never touch its parent's.
    ProcessMark process = {};
    std::mutex mutex = {};
    std::condition_variable closed = {};
    std::map<std::pair<dev_t, ino_t>, std::weak_ptr<Environment>> open = {};
  };
  static std::atomic<Registry*> newest = nullptr;
  Registry* registry = newest;
  while (registry == nullptr || registry->process.forked()) {
    auto fresh = std::make_unique<Registry>();
    fresh->inherited = registry;
    if (newest.compare_exchange_strong(registry, fresh.get())) registry = fresh.release();
  }

  struct stat status = {};
  if (::stat(file.c_str(), &status) < 0) {
    if (errno == ENOENT) throw damaged(in_quotes(file.string()) + " is missing");
    throw io_error("open", file, errno);
  }
  const std::pair key(status.st_dev, status.st_ino);
  const auto close = [registry, key](Environment* environment) {
    if (registry->process.forked()) return;  // Closing would clear the parent's readers.
    const std::lock_guard guard(registry->mutex);
    delete environment;
    registry->open.erase(key);
    registry->closed.notify_all();
  };
  std::unique_lock lock(registry->mutex);
  while (registry->open.contains(key)) {
    if (auto environment = registry->open[key].lock()) return environment;
    registry->closed.wait(lock);  // Its last user is closing it, or its first is opening it.
  }
  registry->open[key] = {};
  lock.unlock();

  std::unique_ptr<Environment> opened;
  try {
    if (LockFile::obstacle(file) == 0) opened = std::make_unique<Environment>(file, Mode::shared);
  } catch (...) {
    close(nullptr);
    throw;
  }
  if (!opened) {
    close(nullptr);
    return std::make_shared<Environment>(file, Mode::private_copy);
  }
  std::shared_ptr<Environment> environment(opened.release(), close);
  lock.lock();
  registry->open[key] = environment;
  registry->closed.notify_all();
  return environment;
}

Catalog::Environment::Environment(std::filesystem::path file, Mode mode)
    : file_(std::move(file)), mode_(mode) {
  if (mode == Mode::private_copy) copy_ = copy_between_commits(file_);
  if (mode == Mode::shared) check_header_beside_writer(file_);
  connect();
}

void Catalog::Environment::connect() try {
  env_.reset();
  lock_file_.reset();
  if (mode_ != Mode::shared) return open_in_lmdb();
  lock_file_.emplace(file_, [this] { open_in_lmdb(); });
} catch (...) {
  env_.reset();
  throw;
}

void Catalog::Environment::open_in_lmdb() {
  const InsideCatalog inside;
  MDB_env* made = nullptr;
  check(mdb_env_create(&made));
  env_.reset(made);
  const bool creates = mode_ == Mode::create;
  const std::filesystem::path& path = copy_ ? copy_->path() : file_;
  check(mdb_env_set_maxdbs(made, kTableCount));
  check(mdb_env_set_maxreaders(made, LockFile::kMaxReaders));
  // The size that the file remembers may not fit a cap on address space.
  check(mdb_env_set_mapsize(made, map_size_for(creates ? 0 : File::open_to_read(path).size())));
  // Without MDB_NOTLS a thread that picks up another TBB task could not start a second reader.
  const unsigned flags = MDB_NOSUBDIR | MDB_NOTLS | (mode_ == Mode::shared ? 0 : MDB_NOLOCK) |
                         (copy_ ? MDB_RDONLY : 0);
  check(mdb_env_open(made, path.c_str(), flags, 0666));
  check(mdb_reader_check(made, nullptr));

  const auto open_tables = [&](MDB_txn* txn) {
    int code = MDB_SUCCESS;
    for (std::size_t i = 0; i < kTableCount && code == MDB_SUCCESS; ++i)
      code = mdb_dbi_open(txn, kTableNames.at(i), creates ? MDB_CREATE : 0, &tables_.at(i));
    return code;
  };
  int code = attempt(creates ? 0 : MDB_RDONLY, open_tables);
  while (code == MDB_MAP_RESIZED && (code = mdb_env_set_mapsize(made, 0)) == MDB_SUCCESS)
    code = attempt(MDB_RDONLY, open_tables);
  check(code);
}

int Catalog::Environment::attempt(unsigned flags, FunctionRef<int(MDB_txn*)> work) {
  if (!env_) return MDB_PANIC;
  const InsideCatalog inside;
  MDB_txn* begun = nullptr;
  int code = mdb_txn_begin(env_.get(), nullptr, flags, &begun);
  std::unique_ptr<MDB_txn, void (*)(MDB_txn*)> txn(begun, mdb_txn_abort);
  if (code == MDB_SUCCESS) code = work(begun);
  return code == MDB_SUCCESS ? mdb_txn_commit(txn.release()) : code;
}

void Catalog::Environment::transact(unsigned flags, FunctionRef<int(MDB_txn*)> work) {
  process_.check();
  for (bool reconnected = false;;) {
    std::unique_lock gate(gate_);
    std::shared_lock lock(map_mutex_);
    gate.unlock();
    int code = attempt(flags, work);
    // A reader that was killed keeps its place in the table of readers.
    if (code == MDB_READERS_FULL && mdb_reader_check(env_.get(), nullptr) == MDB_SUCCESS)
      code = attempt(flags, work);
    const bool outgrown = code == MDB_MAP_FULL || code == MDB_MAP_RESIZED;
    if (!outgrown && (code != MDB_PANIC || std::exchange(reconnected, true))) return check(code);
    const unsigned epoch = epoch_;
    lock.unlock();
    recover(code, epoch);
  }
}

void Catalog::Environment::recover(int code, unsigned epoch) {
  const std::lock_guard gate(gate_);
  const std::lock_guard lock(map_mutex_);
  if (epoch != epoch_) return;
  ++epoch_;
  if (code == MDB_PANIC) return connect();  // A failed write of the header ends an environment.
  MDB_envinfo info;
  check(mdb_env_info(env_.get(), &info));
  const int resized = mdb_env_set_mapsize(env_.get(), map_size_for(info.me_mapsize));
  if (resized != MDB_SUCCESS) env_.reset();  // After this failure any use of it would crash.
  check(resized);
}

void Catalog::Environment::check(int code) const {
  if (code == MDB_SUCCESS) return;
  if (code > 0) throw io_error("use", file_, code == EIO ? cause_of_short_write(file_) : code);
  if (code == MDB_READERS_FULL) {
    throw Error(ErrorKind::limit,
                fmt::format("over {} threads read at one instant", LockFile::kMaxReaders),
                "try again with fewer");
  }
  throw damaged(fmt::format("{}: {}", in_quotes(file_.string()), mdb_strerror(code)));
}

}  // namespace varve::storage
