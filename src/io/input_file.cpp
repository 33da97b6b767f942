#include "src/io/input_file.h"

#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>

#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve::io {

InputFile::InputFile(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : storage::printable(path.string())),
      file_(path == "-" ? gzdopen(::dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rbe"),
            gzclose) {
  if (!file_) throw storage::io_error("open", path, errno);
  gzbuffer(file_.get(), 128 << 10);
  std::error_code unknown;
  const std::uint64_t size = std::filesystem::file_size(path, unknown);
  if (!unknown) size_ = size;
}

std::size_t InputFile::read(char* into, std::size_t size) {
  const std::size_t count = gzfread(into, 1, size, file_.get());
  const int system_code = errno;
  int code = Z_OK;
  gzerror(file_.get(), &code);
  if (code == Z_OK) return count;
  if (code == Z_ERRNO) throw storage::io_error("read", name_, system_code);
  throw Error(
      ErrorKind::bad_input,
      fmt::format("{}: the gzip data is {}", name_, code == Z_BUF_ERROR ? "cut short" : "damaged"),
      "copy or download the file again");
}

std::uint64_t InputFile::position() const {
  return static_cast<std::uint64_t>(std::max<z_off_t>(0, gzoffset(file_.get())));
}

}  // namespace varve::io
