#include "storage/files/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "storage/util/text.h"

namespace varve::storage {
namespace {

std::string hint_for(int code) {
  switch (code) {
    case ENOENT: return "check the path";
    case EISDIR: return "name a file, not a folder";
    case ENOSPC:
    case EDQUOT:
    case EFBIG: return "free some space, and try again";
    case EACCES:
    case EPERM:
    case EROFS: return "check its permissions";
    case ENOMEM: return "free some memory, or raise the limit on address space";
    default: return "check the file and its disk, and try again";
  }
}

/// Repeats a system call that a signal broke off.
template <class Call>
auto retrying(const Call& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

}  // namespace

Error io_error(std::string_view verb, const std::filesystem::path& path, int code) {
  return {code == ENOENT ? ErrorKind::not_found : ErrorKind::io,
          fmt::format("cannot {} {}: {}", verb, in_quotes(path.string()),
                      std::generic_category().message(code)),
          hint_for(code)};
}

File::File(std::filesystem::path path, int flags, std::string_view verb)
    : path_(std::move(path)),
      descriptor_(retrying([&] { return ::open(path_.c_str(), flags | O_CLOEXEC, 0666); })) {
  if (descriptor_ < 0) throw io_error(verb, path_, errno);
}

File File::open_to_read(const std::filesystem::path& path) { return {path, O_RDONLY, "open"}; }

File File::create(const std::filesystem::path& path) {
  return {path, O_WRONLY | O_CREAT | O_TRUNC, "create"};
}

File File::lock(const std::filesystem::path& path) {
  // flock belongs to the open file and not to the process, so it keeps threads apart too.
  File file(path, O_RDWR | O_CREAT, "lock");
  if (retrying([&] { return ::flock(file.descriptor_, LOCK_EX); }) < 0) {
    throw io_error("lock", path, errno);
  }
  return file;
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::size_t File::read(char* into, std::size_t size) {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = retrying([&] { return ::read(descriptor_, into + done, size - done); });
    if (count < 0) throw io_error("read", path_, errno);
    if (count == 0) break;
    done += static_cast<std::size_t>(count);
  }
  return done;
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count =
        retrying([&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
    if (count < 0) throw io_error("write", path_, errno);
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void File::start_sync() const { ::sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE); }

void File::sync() const {
  if (retrying([&] { return ::fsync(descriptor_); }) < 0) throw io_error("sync", path_, errno);
}

void sync_folder(const std::filesystem::path& folder) {
  File::open_to_read(folder.empty() ? "." : folder).sync();
}

void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (::rename(from.c_str(), to.c_str()) < 0) throw io_error("write", to, errno);
  sync_folder(to.parent_path());
}

void discard(const std::filesystem::path& path) noexcept { ::unlink(path.c_str()); }

}  // namespace varve::storage
