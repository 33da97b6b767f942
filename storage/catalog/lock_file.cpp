#include "storage/catalog/lock_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "storage/files/file_lock.h"

namespace varve::storage {
namespace {

constexpr off_t kLockFileBytes = off_t{64} << 10;

std::string lock_path(const std::filesystem::path& catalog) { return catalog.string() + "-lock"; }

/// A length of 0 reaches to the end.
bool set_byte_lock(const File& file, short type, off_t byte, off_t length) {
  struct flock range = {
      .l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = length, .l_pid = 0};
  return ::fcntl(file.descriptor(), F_OFD_SETLK, &range) == 0;
}

}  // namespace

int LockFile::obstacle(const std::filesystem::path& catalog) {
  if (::faccessat(AT_FDCWD, catalog.c_str(), W_OK, AT_EACCESS) < 0) return errno;
  if (is_on_network(catalog)) return EREMOTE;
  const int file = ::open(lock_path(catalog).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  // LMDB maps the file, and touching a hole in it on a full disk would be a signal.
  const int code = ::posix_fallocate(file, 0, kLockFileBytes);
  ::close(file);
  return code;
}

// LMDB locks byte 0 to say that the file is in use, and the byte at a process's id to say that its
// readers live. A process loses such locks when it closes any descriptor of the file, as a copy of
// the folder would. So both are taken over by locks that belong to one descriptor.
LockFile::LockFile(const std::filesystem::path& catalog, FunctionRef<void()> connect)
    : file_(File::open_to_write(lock_path(catalog))) {
  {
    // One at a time: else a process that is killed as it sets the file up leaves it half made for
    // one that waits.
    const FileLock turn = FileLock::exclusive(File::open_to_write(lock_path(catalog)));
    connect();
    if (!set_byte_lock(file_, F_RDLCK, 0, 1)) throw io_error("lock", file_.path(), errno);
  }
  if (!set_byte_lock(file_, F_RDLCK, ::getpid(), 1)) throw io_error("lock", file_.path(), errno);
}

// Closing would not do: a forked child may still have the file open.
LockFile::~LockFile() { set_byte_lock(file_, F_UNLCK, 0, 0); }

}  // namespace varve::storage
