#pragma once

#include <optional>
#include <string>

#include "src/stream/stream_input.h"
#include "storage/history/import_state.h"
#include "storage/util/hash.h"

namespace varve::streaming {

/// The text that a stream has read and not yet committed, and where in its file that starts.
class RowQueue {
 public:
  /// Goes on after the longest of the `known` positions that the file starts with, if it is a file.
  RowQueue(const std::filesystem::path& path, const std::string& encoding, bool follow,
           std::span<const storage::FilePosition> known);

  const StreamInput& input() const { return input_; }
  const std::optional<storage::FilePosition>& resumed_from() const { return resumed_from_; }
  /// The first lines: those that the layout was found from before, or else those read so far.
  std::string_view opening() const;

  bool read(std::chrono::milliseconds wait);
  /// Until this is called, each line is a row.
  void use_separator(std::optional<char> separator);

  /// The whole rows, and what follows them.
  std::string_view rows() const { return std::string_view(text_).substr(0, whole_); }
  std::string_view rest() const { return std::string_view(text_).substr(whole_); }
  /// Counts on, up to `most` rows in all. Returns how many it has counted.
  std::uint64_t count_up_to(std::uint64_t most);
  std::size_t counted_length() const { return counted_length_; }
  /// Of the text before that line of the file.
  std::size_t length_before(std::uint64_t line) const;

  std::uint64_t next_line() const { return lines_ + 1; }
  /// Drops the first bytes, which are `lines` lines.
  void take(std::size_t length, std::uint64_t lines);
  /// With the bytes, their hash and the lines filled in.
  storage::FilePosition position() const { return {0, hash_.size(), hash_.value(), lines_, 0, {}}; }

 private:
  void skip_to(const storage::FilePosition& position);
  void find_whole_rows();

  std::string name_;
  StreamInput input_;
  std::optional<storage::FilePosition> resumed_from_;
  std::string old_opening_;
  std::optional<char> separator_;
  std::string text_;
  std::size_t whole_ = 0;
  std::size_t counted_length_ = 0;
  std::uint64_t counted_ = 0;
  storage::RunningHash hash_;
  std::uint64_t lines_ = 0;
  bool inside_line_ = false;  ///< What was taken ends without a line's end.
};

}  // namespace varve::streaming
