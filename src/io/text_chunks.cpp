#include "src/io/text_chunks.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/io/row_scanner.h"
#include "varve/error.h"

namespace varve::io {
namespace {

constexpr std::size_t kOpeningLines = 16;

struct OtherFormat {
  std::string_view magic;
  const char* name;
  const char* hint;
};

constexpr const char* kUnpack = "unpack it first; gzip is read as it is";
constexpr const char* kSaveAsCsv = "save its edges as CSV first";

constexpr std::array<OtherFormat, 10> kOtherFormats = {{
    {"PK\x03\x04", "a zip archive or a workbook", "unpack the archive, or save the sheet as CSV"},
    {"\x28\xb5\x2f\xfd", "packed with zstd", kUnpack},
    {"\xfd\x37zXZ", "packed with xz", kUnpack},
    {"BZh9", "packed with bzip2", kUnpack},
    {"PAR1", "a Parquet file", kSaveAsCsv},
    {"<?xml", "XML", kSaveAsCsv},
    {"<graphml", "GraphML", kSaveAsCsv},
    {"{\"", "JSON", kSaveAsCsv},
    {"[{", "JSON", kSaveAsCsv},
    {"%%MatrixMarket", "a Matrix Market file", "remove its first line and its line of sizes first"},
}};

void require_text(std::string_view opening, const std::string& name) {
  for (const OtherFormat& format : kOtherFormats) {
    if (!opening.starts_with(format.magic)) continue;
    throw Error(ErrorKind::bad_input,
                fmt::format("{} is {}, not delimited UTF-8 text", name, format.name), format.hint);
  }
  if (opening.substr(0, 512).find('\0') != std::string_view::npos) {
    throw Error(ErrorKind::bad_input,
                name + " holds NUL bytes, so it is binary, or UTF-16 without its mark",
                "save it as UTF-8 text");
  }
}

}  // namespace

TextChunks::TextChunks(InputFile& file) : decoder_(file) {
  read_more(kChunkBytes);
  require_text(text(), file.name());
  const auto is_line_end = [](char c) { return c == '\n' || c == '\r'; };
  while (!ended_ && buffer_.size() < kMaxRowBytes &&
         static_cast<std::size_t>(std::ranges::count_if(buffer_, is_line_end)) < kOpeningLines) {
    read_more(std::min(buffer_.size(), kMaxRowBytes - buffer_.size()));
  }
  if (opening().empty() && !ended_) {
    throw Error(ErrorKind::limit, file.name() + ", line 1: the row is longer than 64 MiB",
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
  ended_ = count < bytes;
}

storage::BigVector<char> TextChunks::next(char separator) {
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
