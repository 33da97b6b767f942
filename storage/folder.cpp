#include "storage/folder.h"

#include <algorithm>
#include <cerrno>
#include <random>

namespace varve::storage {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPointer = "current";
/// The pointer's name until the first generation is whole. It tells a creation that broke off from
/// a database that lost its pointer.
constexpr const char* kFirstPointer = "creating";
constexpr const char* kNextPointer = "next";
constexpr const char* kWriteLock = "write-lock";
/// Each failed attempt means that a writer replaced files just as they were opened.
constexpr int kOpenAttempts = 32;

bool is_there(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(path, unreadable);
}

/// An absolute path, so that the process may change its folder later.
fs::path checked_folder(const fs::path& path) {
  const std::string name = in_quotes(path.string());
  std::error_code failure;
  if (!fs::exists(path, failure)) {
    if (failure) throw io_error("open", path, failure.value());
    throw Error(ErrorKind::not_found, "there is no database at " + name,
                "check the path, or make one with 'varve import' or 'varve init'");
  }
  if (Folder::exists(path)) return fs::absolute(path);
  if (!fs::exists(path / kPointer, failure) && failure == std::errc::permission_denied) {
    throw io_error("open", path, failure.value());
  }
  throw Error(ErrorKind::not_found, name + " is not a Varve database",
              "name a folder that 'varve import' or 'varve init' made");
}

/// Whether the folder holds no more than a creation that broke off would leave.
bool is_unused(const fs::path& path) {
  return std::ranges::all_of(fs::directory_iterator(path), [&](const fs::directory_entry& entry) {
    const fs::path name = entry.path().filename();
    return name == kWriteLock || name == kFirstPointer || entry == generation_path(path, 1);
  });
}

void require_unused(const fs::path& path) {
  const std::string name = in_quotes(path.string());
  if (Folder::exists(path)) {
    throw Error(ErrorKind::already_exists, "there is a database at " + name + " already",
                "use it, or choose another folder");
  }
  if (fs::exists(path) && !(fs::is_directory(path) && is_unused(path))) {
    throw Error(ErrorKind::already_exists, name + " is not a Varve database, and is not empty",
                "choose a new or an empty folder");
  }
}

void require_local(const fs::path& path) {
  if (!is_on_network(path)) return;
  throw Error(ErrorKind::io,
              in_quotes(path.string()) + " is on a network file system, where writing is not safe",
              "keep the database on a local disk; a copy there can still be read");
}

FileLock lock_for_writing(const fs::path& path) {
  for (;;) {
    FileLock lock = FileLock::exclusive(File::open_to_write(path / kWriteLock));
    if (lock.file().is_at_its_path()) return lock;  // Else its last holder removed the file.
  }
}

DatabaseId random_id() {
  std::random_device entropy;
  DatabaseId id;
  for (auto& byte : id) byte = static_cast<std::uint8_t>(entropy());
  return id;
}

void write_pointer(const fs::path& file, const Identity& identity) {
  File pointer = File::create(file);
  pointer.write(identity.encode());
  pointer.sync();
}

/// Syncs each folder that it makes into its parent.
void make_folders(const fs::path& path) {
  if (fs::exists(path)) return;
  make_folders(path.parent_path());
  fs::create_directory(path);
  sync_folder(path.parent_path());
}

void make_generation(const fs::path& path, const Identity& identity) try {
  const fs::path folder = generation_path(path, identity.generation);
  discard(folder);
  if (!fs::create_directory(folder, path)) throw io_error("create", folder, EEXIST);
  Store::create(folder, identity);
  sync_folder(folder);
  sync_folder(path);
} catch (const fs::filesystem_error& error) {
  throw io_error("create", error.path1(), error.code().value());
}

}  // namespace

bool Folder::exists(const fs::path& path) {
  // In this order, a creation that goes on meanwhile is not taken for damage.
  return ((is_there(path / kPointer) && is_there(path / kWriteLock)) ||
          !list_generations(path).empty()) &&
         !is_there(path / kFirstPointer);
}

fs::path Folder::locate(const fs::path& path) {
  return !exists(path) && exists(path / ".varve") ? path / ".varve" : path;
}

void Folder::create(const fs::path& path, bool directed) try {
  require_unused(path);
  make_folders(fs::weakly_canonical(fs::absolute(path)));
  require_local(path);
  const FileLock lock = lock_for_writing(path);
  require_unused(path);
  const Identity identity{random_id(), directed};
  write_pointer(path / kFirstPointer, identity);
  sync_folder(path);
  make_generation(path, identity);
  rename_durably(path / kFirstPointer, path / kPointer);
} catch (const fs::filesystem_error& error) {
  throw io_error("create", path, error.code().value());
}

void Folder::undo_create(const fs::path& path) {
  const WriteTurn turn = Folder(path).write();
  if (turn.store->identity().generation > 1 || turn.store->inventory().next_version > 1) return;
  rename_durably(path / kPointer, path / kFirstPointer);
  discard(turn.store->folder());
  sync_folder(path);
  discard(path / kFirstPointer);
  discard(path / kWriteLock);
}

Folder::Folder(const fs::path& path) : path_(checked_folder(path)), store_(reopen()) {}

std::uint64_t Folder::bytes() const {
  std::uint64_t bytes = 0;
  std::vector folders = {path_};
  for (const std::uint64_t number : list_generations(path_))
    folders.push_back(generation_path(path_, number));
  for (const fs::path& folder : folders) {
    std::error_code gone;  // A writer may remove files meanwhile.
    for (fs::directory_iterator entry(folder, gone), end; entry != end; entry.increment(gone)) {
      const std::uint64_t size = entry->file_size(gone);
      if (!gone) bytes += size;
    }
  }
  return bytes;
}

std::shared_ptr<const Store> Folder::reopen() const {
  process_.check();
  const fs::path file = path_ / kPointer;
  for (int attempt = 1;; ++attempt) {
    if (!is_there(file)) throw damaged(in_quotes(file.string()) + " is missing");
    const File seen = File::open_to_read(file);
    File pointer = File::open_to_read(file);
    const Identity identity = read_pointer(pointer);
    std::shared_ptr<const Store> store;
    try {
      store = std::make_shared<Store>(path_, identity, std::move(pointer));
      if (store->catalog().is_private_copy()) {
        // The copy will not tell of the runs that take the place of these.
        store->names();
        store->index();
      }
      if (seen.is_at_its_path()) return store;
    } catch (const Error&) {
      if (attempt >= kOpenAttempts || (seen.is_at_its_path() && !(store && store->is_outdated())))
        throw;
    }
  }
}

std::shared_ptr<const Store> Folder::current() const {
  process_.check();
  std::unique_lock lock(mutex_);
  auto store = store_;
  lock.unlock();
  if (store && !store->is_outdated()) return store;
  store = reopen();
  remember(store);
  return store;
}

void Folder::remember(std::shared_ptr<const Store> store) const {
  const std::lock_guard lock(mutex_);
  store_.swap(store);  // The old one closes after the lock is gone.
}

WriteTurn Folder::write() const {
  process_.check();
  FileLock lock = lock_for_writing(path_);
  auto store = current();
  if (store->catalog().is_private_copy()) {
    // What kept this process out may have passed, and else these name it.
    require_local(path_);
    store = reopen();
    store->catalog().require_writable();
    remember(store);
  }
  store->catalog().prepare_to_write();
  if (tidied_generation_ != store->identity().generation) tidy_up(*store);
  return {std::move(lock), std::move(store)};
}

/// A writer may have been killed before it made the pointer durable, or removed what it replaced.
void Folder::tidy_up(const Store& store) const {
  const std::uint64_t generation = store.identity().generation;
  auto others = list_generations(path_);
  std::erase(others, generation);
  if (!others.empty()) sync_folder(path_);
  if (store.inventory().next_version == 1) {
    sync_folder(path_);
    sync_folder(path_ / "..");
  }
  for (const std::uint64_t other : others) discard_generation(path_, other);
  discard(path_ / kNextPointer);
  tidied_generation_ = generation;
}

void Folder::replace(const WriteTurn& turn, FunctionRef<void(const Store&)> fill) const {
  Identity identity = turn.store->identity();
  ++identity.generation;
  try {
    make_generation(path_, identity);
    fill(Store(path_, identity, std::nullopt));
    write_pointer(path_ / kNextPointer, identity);
    rename_durably(path_ / kNextPointer, path_ / kPointer);
  } catch (...) {
    if (!turn.store->is_outdated()) discard_generation(path_, identity.generation);
    discard(path_ / kNextPointer);
    throw;
  }
  remember(nullptr);
}

}  // namespace varve::storage
