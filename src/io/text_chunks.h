#pragma once

#include <optional>
#include <string_view>

#include "src/io/text_decoder.h"
#include "storage/util/big_vector.h"
#include "storage/util/hash.h"

namespace varve::io {

/// Cuts a text file into pieces of whole rows, which threads can then parse apart.
class TextChunks {
 public:
  static constexpr std::size_t kChunkBytes = std::size_t{1} << 20;
  static constexpr std::size_t kMaxRowBytes = std::size_t{64} << 20;

  explicit TextChunks(TextDecoder& decoder);

  /// The lines at the start of the file, to work out its layout from. Only before next().
  std::string_view opening() const;
  /// Drops the first bytes of the opening.
  void skip(std::size_t bytes) {
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(bytes));
  }

  /// Without a separator, each line is a row. Empty at the end. A row past the limit ends the file
  /// early, and sets row_too_long().
  storage::BigVector<char> next(std::optional<char> separator);
  bool row_too_long() const { return row_too_long_; }
  /// Of all the text that was read.
  const storage::RunningHash& hash() const { return hash_; }

 private:
  void read_more(std::size_t bytes);
  std::string_view text() const { return {buffer_.data(), buffer_.size()}; }

  TextDecoder& decoder_;
  storage::BigVector<char> buffer_;
  storage::RunningHash hash_;
  bool ended_ = false;
  bool row_too_long_ = false;
};

}  // namespace varve::io
