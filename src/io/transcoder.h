#pragma once

#include <string>
#include <string_view>

#include <iconv.h>

namespace varve::io {

/// Turns bytes into UTF-8 without a byte-order mark, piece by piece. Unless it is told the
/// encoding, it knows UTF-16 by a mark or by its NUL bytes, and judges between UTF-8 and
/// Windows-1252 at the first byte past ASCII. Bytes that fit no 8-bit encoding become 0xff, for
/// the reader to refuse.
class Transcoder {
 public:
  /// Errors name `file`.
  Transcoder(std::string file, const std::string& encoding);
  Transcoder(const Transcoder&) = delete;
  ~Transcoder();

  /// Appends to `out`. It may hold a few bytes back, until the `last` piece.
  void decode(std::string_view bytes, bool last, std::string& out);
  const std::string& encoding() const { return encoding_; }
  /// Whether the encoding is one that nothing in the file named.
  bool guessed() const { return guessed_; }

 private:
  enum class State { at_start, ascii, utf8, converting };

  void use(const std::string& encoding);
  void judge_start(std::string_view& bytes);
  void judge_high_bytes(std::string_view bytes);
  void convert(std::string_view& bytes, bool last, std::string& out);

  std::string file_;
  std::string encoding_;
  State state_ = State::at_start;
  bool guessed_ = false;
  iconv_t converter_ = nullptr;
  std::string held_;
};

}  // namespace varve::io
