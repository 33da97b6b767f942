#include "src/io/input_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "src/io/gzip.h"
#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

/// A file, a pipe or a terminal, read from start to end.
class StoredBytes {
 public:
  explicit StoredBytes(const std::filesystem::path& path)
      : file_(storage::File::open_input(path)) {}

  std::uint64_t position() const { return position_; }

  std::size_t pull(char* into, std::size_t size) {
    if (ended_) return 0;  // A terminal would wait for more.
    const ssize_t count = ::read(file_.descriptor(), into, size);
    if (count < 0) throw storage::io_error("read", input_name(file_.path()), errno);
    ended_ = count == 0;
    position_ += static_cast<std::uint64_t>(count);
    return static_cast<std::size_t>(count);
  }

 private:
  storage::File file_;
  std::uint64_t position_ = 0;
  bool ended_ = false;
};

}  // namespace

std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : storage::printable(path.string());
}

InputFile::InputFile(const std::filesystem::path& path) : path_(path), name_(input_name(path)) {
  const auto stored = std::make_shared<StoredBytes>(path);
  position_ = std::bind_front(&StoredBytes::position, stored);
  pull_ = std::bind_front(&StoredBytes::pull, stored);
  const bool is_gzip = peek(kGzipOpening.size()) == kGzipOpening;
  if (is_gzip) pull_ = gunzip(std::exchange(ahead_, {}), std::move(pull_), name_);
  std::error_code unknown;
  const std::uint64_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && path != "-") {
    size_ = size;
    is_plain_file_ = !is_gzip;
  }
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
