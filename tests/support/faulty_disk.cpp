#include "tests/support/faulty_disk.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <atomic>
#include <fstream>
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kDiskPage = 4096;
std::atomic<FaultyDisk*> active_disk = nullptr;

}  // namespace

void restore(const DiskImage& image, const fs::path& folder) {
  fs::remove_all(folder);
  fs::create_directory(folder);
  for (const auto& [name, bytes] : image) {
    if (bytes)
      std::ofstream(folder / name, std::ios::binary) << *bytes;
    else
      fs::create_directory(folder / name);
  }
}

FaultyDisk::FaultyDisk(const fs::path& root) : root_(fs::canonical(root)) {
  note_sync(root_);
  for (const auto& entry : fs::recursive_directory_iterator(root_)) note_sync(entry.path());
  active_disk = this;
}

FaultyDisk::~FaultyDisk() {
  active_disk = nullptr;
  for (const auto& [inode, node] : nodes_) ::close(node.descriptor);
}

FaultyDisk* FaultyDisk::watching(const fs::path& path) {
  FaultyDisk* disk = active_disk;
  if (disk == nullptr) return nullptr;
  std::error_code unknown;
  const fs::path real = fs::weakly_canonical(path, unknown);
  return (real.string() + '/').starts_with(disk->root_.string() + '/') ? disk : nullptr;
}

int FaultyDisk::change() {
  const std::lock_guard lock(mutex_);
  const int code = before_change();
  return read_only ? EROFS : code;
}

FaultyDisk::Inode FaultyDisk::pin(const fs::path& path) {
  struct stat status = {};
  if (::stat(path.c_str(), &status) < 0) throw std::runtime_error("cannot stat " + path.string());
  if (!nodes_.contains(status.st_ino)) {
    nodes_[status.st_ino] = {
        ::open(path.c_str(), O_PATH | O_CLOEXEC), S_ISDIR(status.st_mode), {}, {}};
  }
  return status.st_ino;
}

FaultyDisk::Listing FaultyDisk::list(const Node& folder) {
  Listing names;
  std::error_code removed;
  for (const auto& entry : fs::directory_iterator(folder.path(), removed))
    names[entry.path().filename()] = pin(entry.path());
  return names;
}

void FaultyDisk::note_sync(const fs::path& path) {
  const std::lock_guard lock(mutex_);
  Node& node = nodes_[pin(path)];
  if (node.is_folder)
    node.synced_names = list(node);
  else
    node.synced_bytes = read_file(path);
}

void FaultyDisk::note_synced_write(const fs::path& path, std::size_t offset,
                                   std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  std::string& synced = nodes_[pin(path)].synced_bytes;
  synced.resize(std::max(synced.size(), offset + bytes.size()));
  synced.replace(offset, bytes.size(), bytes);
}

void FaultyDisk::collect(Inode inode, const fs::path& name, double survival, DiskImage& image) {
  const Node& node = nodes_[inode];
  const auto survives = [&] { return std::bernoulli_distribution(survival)(random_); };
  if (node.is_folder) {
    if (!name.empty()) image[name] = std::nullopt;
    for (const auto& [child, number] : survives() ? list(node) : node.synced_names)
      collect(number, name / child, survival, image);
    return;
  }
  // LMDB's lock file differs from run to run, and is started afresh by the first to open it.
  if (name.filename() == "catalog-lock") return;
  const std::string written = survival > 0 ? read_file(node.path()) : "";
  std::string bytes = node.synced_bytes;
  for (std::size_t at = 0; at < written.size(); at += kDiskPage) {
    if (!survives()) continue;
    const std::string page = written.substr(at, kDiskPage);
    bytes.resize(std::max(bytes.size(), at + page.size()));
    bytes.replace(at, page.size(), page);
  }
  image[name] = std::move(bytes);
}

DiskImage FaultyDisk::after_power_cut(double survival) {
  const std::lock_guard lock(mutex_);
  DiskImage image;
  collect(pin(root_), {}, survival, image);
  return image;
}

}  // namespace varve::testing
