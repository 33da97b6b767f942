#include "storage/files/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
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
    case EDQUOT: return "free some space, and try again";
    case EFBIG: return "raise the limit on file size, and try again";
    case EMFILE: return "raise the limit on open files";
    case EACCES:
    case EPERM: return "check its permissions";
    case EROFS: return "copy it to a disk that takes writes";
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

File::File(std::filesystem::path path, int descriptor)
    : path_(std::move(path)), descriptor_(descriptor) {}

File File::open(const std::filesystem::path& path, int flags, std::string_view verb) {
  const int descriptor = retrying([&] { return ::open(path.c_str(), flags | O_CLOEXEC, 0666); });
  if (descriptor < 0) throw io_error(verb, path, errno);
  return {path, descriptor};
}

File File::open_to_read(const std::filesystem::path& path) {
  return open(path, O_RDONLY | O_NONBLOCK, "open");  // A pipe in a file's place must not hang it.
}

File File::open_input(const std::filesystem::path& path, int flags) {
  // No retry: an interrupt must end the wait for a pipe's writer.
  const int descriptor = path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | flags);
  if (descriptor < 0) throw io_error("open", path, errno);
  return {path, descriptor};
}

File File::open_to_write(const std::filesystem::path& path) {
  return open(path, O_RDWR | O_CREAT, "write");
}

File File::create(const std::filesystem::path& path) {
  return open(path, O_RDWR | O_CREAT | O_TRUNC, "create");
}

File File::in_memory() {
  const int descriptor = ::memfd_create("varve", MFD_CLOEXEC);
  if (descriptor < 0) throw io_error("create", "a file in memory", errno);
  return {fmt::format("/proc/self/fd/{}", descriptor), descriptor};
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

std::uint64_t File::size() const {
  struct stat status = {};
  if (::fstat(descriptor_, &status) < 0) throw io_error("read", path_, errno);
  return static_cast<std::uint64_t>(status.st_size);
}

bool File::is_at_its_path() const {
  struct stat here = {};
  struct stat there = {};
  return ::fstat(descriptor_, &here) == 0 && ::stat(path_.c_str(), &there) == 0 &&
         here.st_dev == there.st_dev && here.st_ino == there.st_ino;
}

std::size_t File::read_at(std::uint64_t offset, char* into, std::size_t size) const {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = retrying([&] {
      return ::pread(descriptor_, into + done, size - done, static_cast<off_t>(offset + done));
    });
    if (count < 0) throw io_error("read", path_, errno);
    if (count == 0) break;
    done += static_cast<std::size_t>(count);
  }
  return done;
}

std::string File::read_at(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, '\0');
  bytes.resize(read_at(offset, bytes.data(), size));
  return bytes;
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        retrying([&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
    if (count < 0) throw io_error("write", path_, errno);
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void File::write_at(std::uint64_t offset, std::string_view bytes) const {
  if (::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0)
    throw io_error("write", path_, errno);
  write(bytes);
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

bool discard(const std::filesystem::path& path) noexcept {
  if (::unlink(path.c_str()) == 0) return true;
  if (errno != EISDIR) return false;
  std::error_code ignored;
  for (std::filesystem::directory_iterator entry(path, ignored), end; entry != end;
       entry.increment(ignored)) {
    ::unlink(entry->path().c_str());
  }
  return ::rmdir(path.c_str()) == 0;
}

bool is_on_network(const std::filesystem::path& path) {
  struct statfs system = {};
  if (::statfs(path.c_str(), &system) < 0) return false;
  const auto type = static_cast<std::uint32_t>(system.f_type);
  return type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC;
}

}  // namespace varve::storage
