#pragma once

#include <ostream>
#include <string>

#include "src/io/table_writer.h"

namespace varve::io {

/// Text on its way to a stream. A stream that fails throws ErrorKind::io.
class TextOutput {
 public:
  explicit TextOutput(std::ostream& out) : out_(out) {}

  /// To append to.
  std::string& text() {
    if (text_.size() >= std::size_t{64} << 10) finish();
    return text_;
  }

  void finish() {
    write_out(out_, text_);
    text_.clear();
  }

 private:
  std::ostream& out_;
  std::string text_;
};

}  // namespace varve::io
