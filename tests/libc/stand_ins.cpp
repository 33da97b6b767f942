// These take the place of the C library's functions in the test program, for LMDB too, and pass
// each call on unless a FaultyDisk watches its file.
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "tests/support/faulty_disk.h"

namespace {

using varve::testing::FaultyDisk;

template <class Result = int, class... Arguments>
Result pass_on(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(::dlsym(RTLD_NEXT, name))(arguments...);
}

std::string path_of(int file) { return "/proc/self/fd/" + std::to_string(file); }

/// Sets errno where the call is to fail.
bool fails(const std::string& path) {
  FaultyDisk* disk = FaultyDisk::watching(path);
  const int code = disk != nullptr ? disk->change() : 0;
  if (code != 0) errno = code;
  return code != 0;
}

int sync_file(const char* name, int file) {
  FaultyDisk* disk = FaultyDisk::watching(path_of(file));
  if (disk == nullptr) return pass_on(name, file);
  if (fails(path_of(file))) return -1;
  disk->note_sync(path_of(file));
  return 0;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

ssize_t write(int file, const void* bytes, size_t size) {
  return fails(path_of(file)) ? -1 : pass_on<ssize_t>("write", file, bytes, size);
}

ssize_t writev(int file, const iovec* parts, int count) {
  return fails(path_of(file)) ? -1 : pass_on<ssize_t>("writev", file, parts, count);
}

ssize_t pwrite(int file, const void* bytes, size_t size, off_t offset) {
  if (fails(path_of(file))) return -1;
  FaultyDisk* disk = FaultyDisk::watching(path_of(file));
  if (disk != nullptr && (::fcntl(file, F_GETFL) & O_DSYNC) != 0) {
    disk->note_synced_write(path_of(file), offset, {static_cast<const char*>(bytes), size});
  }
  return pass_on<ssize_t>("pwrite", file, bytes, size, offset);
}

int fsync(int file) { return sync_file("fsync", file); }
int fdatasync(int file) { return sync_file("fdatasync", file); }

int rename(const char* from, const char* to) noexcept {
  return fails(from) ? -1 : pass_on("rename", from, to);
}
int unlink(const char* path) noexcept { return fails(path) ? -1 : pass_on("unlink", path); }
int mkdir(const char* path, mode_t mode) noexcept {
  return fails(path) ? -1 : pass_on("mkdir", path, mode);
}
int rmdir(const char* path) noexcept { return fails(path) ? -1 : pass_on("rmdir", path); }

int faccessat(int folder, const char* path, int mode, int flags) noexcept {
  const FaultyDisk* disk = FaultyDisk::watching(path);
  if (disk == nullptr || !disk->read_only || (mode & W_OK) == 0)
    return pass_on("faccessat", folder, path, mode, flags);
  errno = EROFS;
  return -1;
}

int statfs(const char* path, struct statfs* system) noexcept {
  const FaultyDisk* disk = FaultyDisk::watching(path);
  const int result = pass_on("statfs", path, system);
  if (disk != nullptr && disk->on_network) system->f_type = NFS_SUPER_MAGIC;
  return result;
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
