#include "src/io/input_file.h"

#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve::io {

std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : storage::printable(path.string());
}

InputFile::InputFile(const std::filesystem::path& path) : path_(path), name_(input_name(path)) {
  gzFile opened = path == "-" ? gzdopen(::dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rbe");
  if (opened == nullptr) throw storage::io_error("open", path, errno);
  const std::shared_ptr<gzFile_s> file(opened, gzclose);
  gzbuffer(opened, 128 << 10);
  std::error_code unknown;
  const std::uint64_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && path != "-") {
    size_ = size;
    is_plain_file_ = gzdirect(opened) != 0;
  }
  position_ = [file] {
    return static_cast<std::uint64_t>(std::max<z_off_t>(0, gzoffset(file.get())));
  };
  pull_ = [file, name = name_](char* into, std::size_t most) {
    const std::size_t count = gzfread(into, 1, most, file.get());
    const int system_code = errno;
    int code = Z_OK;
    gzerror(file.get(), &code);
    if (code == Z_OK) return count;
    if (code == Z_ERRNO) throw storage::io_error("read", name, system_code);
    throw Error(
        ErrorKind::bad_input,
        fmt::format("{}: the gzip data is {}", name, code == Z_BUF_ERROR ? "cut short" : "damaged"),
        "copy or download the file again");
  };
}

InputFile::InputFile(const InputFile& outer, const std::filesystem::path& member, Pull pull)
    : path_(member.empty() ? outer.path_ : member),
      name_(member.empty()
                ? outer.name_
                : fmt::format("{} in {}", storage::printable(member.string()), outer.name_)),
      size_(outer.size_),
      pull_(std::move(pull)),
      position_(outer.position_) {}

std::size_t InputFile::pull_all(char* into, std::size_t size) {
  std::size_t done = 0;
  for (std::size_t count = 1; done < size && count > 0; done += count)
    count = pull_(into + done, size - done);
  return done;
}

std::string_view InputFile::peek(std::size_t size) {
  if (const std::size_t held = ahead_.size(); held < size) {
    ahead_.resize(size);
    ahead_.resize(held + pull_all(ahead_.data() + held, size - held));
  }
  return std::string_view(ahead_).substr(0, size);
}

std::size_t InputFile::read(char* into, std::size_t size) {
  const std::size_t held = ahead_.copy(into, size);
  ahead_.erase(0, held);
  return held + pull_all(into + held, size - held);
}

}  // namespace varve::io
