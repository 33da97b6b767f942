#pragma once

#include <string>

#include "src/io/input_file.h"
#include "src/io/transcoder.h"

namespace varve::io {

/// A file's text as UTF-8.
class TextDecoder {
 public:
  /// An empty `encoding` is worked out, or taken from an XML declaration.
  explicit TextDecoder(InputFile& file, const std::string& encoding = {});

  InputFile& file() const { return file_; }
  const Transcoder& transcoder() const { return transcoder_; }

  /// Each gives up to `size` bytes, and fewer only at the end.
  std::string_view peek(std::size_t size);
  std::size_t read(char* into, std::size_t size);

 private:
  InputFile& file_;
  Transcoder transcoder_;
  std::string block_;
  std::string decoded_;
  bool ended_ = false;
};

}  // namespace varve::io
