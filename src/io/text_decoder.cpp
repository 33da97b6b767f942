#include "src/io/text_decoder.h"

#include "storage/util/text.h"

namespace varve::io {
namespace {

constexpr std::size_t kDecodeBytes = std::size_t{128} << 10;

std::string declared_encoding(std::string_view opening) {
  opening = opening.substr(0, opening.find("?>"));
  const std::size_t start = opening.find_first_of("'\"", opening.find("encoding"));
  if (!opening.starts_with("<?xml") || start == std::string_view::npos) return {};
  const std::string_view name =
      opening.substr(start + 1, opening.find(opening[start], start + 1) - start - 1);
  // Bytes in which the declaration can be read are no UTF-16, whatever it says.
  return storage::lower_case(name).starts_with("utf") ? std::string() : std::string(name);
}

}  // namespace

TextDecoder::TextDecoder(InputFile& file, const std::string& encoding)
    : file_(file),
      transcoder_(file.name(), encoding.empty() ? declared_encoding(file.peek(256)) : encoding),
      block_(kDecodeBytes, '\0') {}

std::string_view TextDecoder::peek(std::size_t size) {
  while (decoded_.size() < size && !ended_) {
    const std::size_t count = file_.read(block_.data(), block_.size());
    ended_ = count < block_.size();
    transcoder_.decode({block_.data(), count}, ended_, decoded_);
  }
  return std::string_view(decoded_).substr(0, size);
}

std::size_t TextDecoder::read(char* into, std::size_t size) {
  std::size_t done = 0;
  while (done < size && !peek(1).empty()) {
    const std::size_t count = decoded_.copy(into + done, size - done);
    decoded_.erase(0, count);
    done += count;
  }
  return done;
}

}  // namespace varve::io
