#pragma once

#include <iconv.h>

#include <string>

#include "src/io/input_file.h"

namespace varve::io {

/// A file's text as UTF-8, without a byte-order mark. Such a mark says that it is UTF-16.
class TextDecoder {
 public:
  explicit TextDecoder(InputFile& file);
  TextDecoder(const TextDecoder&) = delete;
  ~TextDecoder();

  /// Reads up to `size` bytes, and fewer only at the end.
  std::size_t read(char* into, std::size_t size);

 private:
  /// False at the end of the file.
  bool convert_more();

  InputFile& file_;
  iconv_t converter_ = nullptr;
  std::string undecoded_;
  std::string decoded_;
};

}  // namespace varve::io
