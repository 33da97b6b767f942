#include "src/stream/row_queue.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/row_scanner.h"
#include "src/read/file_reader.h"

namespace varve::streaming {
namespace {

using storage::FilePosition;

constexpr std::chrono::milliseconds kNoWait(0);

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

std::optional<FilePosition> longest_match(const std::filesystem::path& path,
                                          const std::string& encoding,
                                          std::span<const FilePosition> known) {
  std::vector<FilePosition> positions(known.begin(), known.end());
  std::ranges::stable_sort(positions, {}, &FilePosition::bytes);
  StreamInput input(path, encoding, false);
  storage::RunningHash hash;
  std::string text;
  std::optional<FilePosition> longest;
  std::optional<FilePosition> mismatch;
  for (const FilePosition& position : positions) {
    while (hash.size() < position.bytes &&
           (!text.empty() || input.read(text, kNoWait) || !text.empty())) {
      const std::size_t length = std::min<std::uint64_t>(text.size(), position.bytes - hash.size());
      hash.add(std::string_view(text).substr(0, length));
      text.erase(0, length);
    }
    if (hash.size() == position.bytes && hash.value() == position.hash)
      longest = position;
    else if (position.path == importing::path_hash(path))
      mismatch = position;
  }
  if (!mismatch) return longest;
  throw Error(
      ErrorKind::conflict,
      fmt::format("the branch has taken {} lines of {}, and the file does not start with them now",
                  mismatch->lines, io::input_name(path)),
      "put those lines back; or to take the file from its first row, add --restart");
}

}  // namespace

RowQueue::RowQueue(const std::filesystem::path& path, const std::string& encoding, bool follow,
                   std::span<const FilePosition> known)
    : name_(io::input_name(path)), input_(path, encoding, follow) {
  if (input_.is_file() && !known.empty()) resumed_from_ = longest_match(path, encoding, known);
  if (resumed_from_) skip_to(*resumed_from_);
}

void RowQueue::skip_to(const FilePosition& position) {
  // The opening may reach past the position.
  while (text_.size() < position.opening_bytes && input_.read(text_, kNoWait)) {
  }
  old_opening_ = text_.substr(0, position.opening_bytes);
  while (hash_.size() < position.bytes &&
         (!text_.empty() || input_.read(text_, kNoWait) || !text_.empty())) {
    whole_ = std::min<std::uint64_t>(text_.size(), position.bytes - hash_.size());
    take(whole_, 0);
  }
  if (hash_.value() != position.hash)
    throw Error(ErrorKind::conflict, name_ + " changed while it was read", "run the stream again");
  lines_ = position.lines;
  find_whole_rows();
}

std::string_view RowQueue::opening() const { return resumed_from_ ? old_opening_ : rows(); }

bool RowQueue::read(std::chrono::milliseconds wait) {
  const bool came = input_.read(text_, wait);
  if (came || input_.has_ended()) find_whole_rows();
  return came;
}

void RowQueue::use_separator(std::optional<char> separator) {
  separator_ = separator;
  whole_ = counted_length_ = counted_ = 0;
  find_whole_rows();
}

void RowQueue::find_whole_rows() {
  if (inside_line_ && !text_.empty()) {
    if (!is_line_end(text_[0])) {
      throw Error(ErrorKind::conflict,
                  fmt::format("{}, line {}: it was committed without its end, and has grown since",
                              name_, lines_),
                  "undo that version with 'varve reset HEAD~1', and run the stream again");
    }
    inside_line_ = false;
    --lines_;  // Its end will count as a line.
  }
  whole_ = input_.has_ended() ? text_.size() : whole_ + io::whole_rows_length(rest(), separator_);
}

std::uint64_t RowQueue::count_up_to(std::uint64_t most) {
  const std::string_view text = rows().substr(counted_length_);
  io::RowScanner scanner(text, separator_.value_or(','));
  if (counted_ < most) counted_ += scanner.skip_rows(most - counted_, separator_.has_value());
  counted_length_ += scanner.offset();
  return counted_;
}

std::size_t RowQueue::length_before(std::uint64_t line) const {
  io::LineScanner lines(rows());
  while (next_line() + lines.count() < line && lines.next()) {
  }
  return lines.offset();
}

void RowQueue::take(std::size_t length, std::uint64_t lines) {
  if (length > 0) inside_line_ = !is_line_end(text_[length - 1]);
  hash_.add(rows().substr(0, length));
  text_.erase(0, length);
  lines_ += lines;
  whole_ -= length;
  counted_length_ = counted_ = 0;
}

}  // namespace varve::streaming
