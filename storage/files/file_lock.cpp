#include "storage/files/file_lock.h"

#include <sys/file.h>

#include <cerrno>

namespace varve::storage {

std::optional<FileLock> FileLock::take(File file, int operation) {
  while (::flock(file.descriptor(), operation) < 0) {
    if (errno == EWOULDBLOCK && (operation & LOCK_NB) != 0) return std::nullopt;
    if (errno != EINTR) throw io_error("lock", file.path(), errno);
  }
  return FileLock(std::move(file));
}

FileLock FileLock::shared(File file) { return take(std::move(file), LOCK_SH).value(); }

FileLock FileLock::exclusive(File file) { return take(std::move(file), LOCK_EX).value(); }

std::optional<FileLock> FileLock::try_exclusive(File file) {
  return take(std::move(file), LOCK_EX | LOCK_NB);
}

FileLock::~FileLock() {
  // Closing would not do: a forked child may still have the file open.
  if (file_.descriptor() >= 0 && !process_.forked()) ::flock(file_.descriptor(), LOCK_UN);
}

}  // namespace varve::storage
