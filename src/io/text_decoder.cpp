#include "src/io/text_decoder.h"

#include <cerrno>
#include <cstdint>

#include "storage/files/file.h"

namespace varve::io {
namespace {

constexpr std::size_t kDecodeBytes = std::size_t{1} << 16;

std::size_t append_from(InputFile& file, std::size_t size, std::string& bytes) {
  const std::size_t held = bytes.size();
  bytes.resize(held + size);
  bytes.resize(held + file.read(bytes.data() + held, size));
  return bytes.size() - held;
}

}  // namespace

TextDecoder::TextDecoder(InputFile& file) : file_(file) {
  append_from(file, 3, decoded_);
  if (decoded_ == "\xef\xbb\xbf") decoded_.clear();
  if (!decoded_.starts_with("\xff\xfe") && !decoded_.starts_with("\xfe\xff")) return;
  undecoded_.swap(decoded_);
  iconv_t opened = ::iconv_open("UTF-8", "UTF-16");
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw storage::io_error("decode", file.name(), errno);
  converter_ = opened;
}

TextDecoder::~TextDecoder() {
  if (converter_ != nullptr) ::iconv_close(converter_);
}

bool TextDecoder::convert_more() {
  const bool more = append_from(file_, kDecodeBytes, undecoded_) > 0;
  decoded_.resize(undecoded_.size() * 2);
  char* in = undecoded_.data();
  char* out = decoded_.data();
  std::size_t in_left = undecoded_.size();
  std::size_t out_left = decoded_.size();
  // EINVAL means that a character goes on in the next read.
  if (::iconv(converter_, &in, &in_left, &out, &out_left) == SIZE_MAX &&
      (errno != EINVAL || !more)) {
    throw Error(ErrorKind::bad_input, file_.name() + " starts as UTF-16, but is not valid UTF-16",
                "save it again, as UTF-8");
  }
  undecoded_.erase(0, undecoded_.size() - in_left);
  decoded_.resize(decoded_.size() - out_left);
  return more;
}

std::size_t TextDecoder::read(char* into, std::size_t size) {
  std::size_t done = 0;
  do {
    const std::size_t count = decoded_.copy(into + done, size - done);
    decoded_.erase(0, count);
    done += count;
  } while (done < size && converter_ != nullptr && convert_more());
  return converter_ != nullptr ? done : done + file_.read(into + done, size - done);
}

}  // namespace varve::io
