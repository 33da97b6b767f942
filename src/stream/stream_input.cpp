#include "src/stream/stream_input.h"

#include <thread>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/io/archive.h"
#include "src/io/gzip.h"

namespace varve::streaming {

StreamInput::StreamInput(const std::filesystem::path& path, const std::string& encoding,
                         bool follow)
    : path_(path),
      transcoder_(io::input_name(path), encoding),
      file_(storage::File::open_input(path, O_NONBLOCK)),
      follow_(follow),
      block_(std::size_t{1} << 20, '\0') {
  struct stat status = {};
  is_file_ = path != "-" && ::fstat(file_.descriptor(), &status) == 0 && S_ISREG(status.st_mode);
}

std::size_t StreamInput::read_pipe(std::chrono::milliseconds wait) {
  std::size_t count = 0;
  pollfd watched{file_.descriptor(), POLLIN, 0};
  while (count < block_.size() && !ended_ &&
         ::poll(&watched, 1, count == 0 ? static_cast<int>(wait.count()) : 0) > 0) {
    const ssize_t more = ::read(file_.descriptor(), block_.data() + count, block_.size() - count);
    if (more < 0 && (errno == EINTR || errno == EAGAIN)) break;
    if (more < 0) throw storage::io_error("read", io::input_name(path_), errno);
    ended_ = more == 0;
    count += static_cast<std::size_t>(more);
  }
  return count;
}

void StreamInput::check_still_the_file() const {
  std::string there(last_bytes_.size(), '\0');
  const ssize_t count = ::pread(file_.descriptor(), there.data(), there.size(),
                                static_cast<off_t>(bytes_ - there.size()));
  if (count == std::ssize(there) && there == last_bytes_) return;
  throw Error(ErrorKind::conflict, io::input_name(path_) + " was cut short or written anew",
              "to take it from its first row, add --restart");
}

std::size_t StreamInput::read_file(std::chrono::milliseconds wait) {
  if (gzip_) {
    const std::size_t count = gzip_->read(block_.data(), block_.size());
    ended_ = count < block_.size();
    return count;
  }
  check_still_the_file();
  struct stat own = {};
  struct stat named = {};
  const bool replaced = ::fstat(file_.descriptor(), &own) == 0 &&
                        ::stat(path_.c_str(), &named) == 0 && own.st_ino != named.st_ino;
  const ssize_t count = ::read(file_.descriptor(), block_.data(), block_.size());
  if (count < 0) throw storage::io_error("read", path_, errno);
  if (bytes_ == 0 && count > 1 && block_.starts_with(io::kGzipOpening)) {
    gzip_.emplace(path_);
    return read_file(wait);
  }
  if (count == 0 && follow_ && replaced)
    throw Error(ErrorKind::conflict, "another file has taken the name " + io::input_name(path_),
                "run the stream again; if the new file starts with other rows, add --restart");
  if (count == 0 && follow_) std::this_thread::sleep_for(wait);
  ended_ = count == 0 && !follow_;
  const auto size = static_cast<std::size_t>(count);
  if (size > 0)
    last_bytes_ =
        block_.substr(size - std::min<std::size_t>(size, 256), std::min<std::size_t>(size, 256));
  return size;
}

bool StreamInput::read(std::string& out, std::chrono::milliseconds wait) {
  if (ended_) return false;
  const std::size_t count = is_file_ ? read_file(wait) : read_pipe(wait);
  const std::string_view bytes(block_.data(), count);
  if (bytes_ == 0 && io::is_packed(bytes))
    throw Error(ErrorKind::bad_input, io::input_name(path_) + " is packed",
                "unpack it into the pipe, as in: zcat FILE | varve stream -");
  bytes_ += count;
  transcoder_.decode(bytes, ended_, out);
  return count > 0;
}

}  // namespace varve::streaming
