#include "src/io/text_chunks.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/io/row_scanner.h"
#include "varve/error.h"

namespace varve::io {
namespace {

bool has_opening_lines(std::string_view text) {
  int wanted = 16;
  for (const char c : text) {
    if ((c == '\n' || c == '\r') && --wanted == 0) return true;
  }
  return false;
}

}  // namespace

TextChunks::TextChunks(TextDecoder& decoder) : decoder_(decoder) {
  read_more(kChunkBytes);
  while (!ended_ && buffer_.size() < kMaxRowBytes && !has_opening_lines(text())) {
    read_more(std::min(buffer_.size(), kMaxRowBytes - buffer_.size()));
  }
  if (opening().empty() && !ended_) {
    throw Error(ErrorKind::limit, decoder.file().name() + ", line 1: the row is longer than 64 MiB",
                "check that the file is an edge list");
  }
}

std::string_view TextChunks::opening() const {
  return ended_ ? text() : text().substr(0, text().find_last_of("\r\n") + 1);
}

void TextChunks::read_more(std::size_t bytes) {
  const std::size_t held = buffer_.size();
  buffer_.resize(held + bytes);
  const std::size_t count = decoder_.read(buffer_.data() + held, bytes);
  buffer_.resize(held + count);
  hash_.add(text().substr(held));
  ended_ = count < bytes;
}

storage::BigVector<char> TextChunks::next(std::optional<char> separator) {
  if (!ended_ && buffer_.size() < kChunkBytes) read_more(kChunkBytes - buffer_.size());
  while (!ended_) {
    if (const std::size_t length = whole_rows_length(text(), separator); length > 0) {
      storage::BigVector<char> rest(buffer_.data() + length, buffer_.data() + buffer_.size());
      buffer_.resize(length);
      return std::exchange(buffer_, std::move(rest));
    }
    row_too_long_ = buffer_.size() >= kMaxRowBytes;
    if (row_too_long_) return {};
    read_more(std::min(buffer_.size(), kMaxRowBytes - buffer_.size()));
  }
  return std::exchange(buffer_, {});
}

}  // namespace varve::io
