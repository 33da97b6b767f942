// Splits delimited text into rows and fields. Quoting is RFC 4180's; a line ends in LF, CRLF or CR.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace varve::io {

/// As a separator, a space stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

struct Field {
  std::string_view text;  ///< Without its quotes, or else without the blanks around it.
  bool quoted = false;

  bool is_absent() const { return !quoted && (text.empty() || text == "\\N"); }
};

struct TextRow {
  enum class Fault { none, unclosed_quote, text_after_quote };

  std::vector<Field> fields;
  std::string_view text;   ///< As it stands, without the line's end.
  std::uint64_t line = 0;  ///< How many lines of the text come before it.
  Fault fault = Fault::none;

  /// It starts as a comment may.
  bool is_marked() const { return text.front() == '#' || text.front() == '%'; }
};

class RowScanner {
 public:
  RowScanner(std::string_view text, char separator);

  /// False at the end. It passes over rows with nothing in them, and over lines that start with
  /// # or % and then a blank or another mark. The fields are valid until the next call.
  bool next(TextRow& row);

  /// As next(), without splitting the row where it can. Without `quoting`, each line is a row.
  bool skip(bool quoting);
  /// The same for up to `most` rows. Returns how many there were.
  std::uint64_t skip_rows(std::uint64_t most, bool quoting);

  /// For a caller that reads some lines itself: the text to come, and a step over its first line.
  std::string_view rest() const { return {at_, end_}; }
  void pass_line(std::size_t length) {
    at_ += length;
    ++lines_;
  }

  std::size_t offset() const { return static_cast<std::size_t>(at_ - begin_); }
  std::uint64_t lines() const { return lines_; }
  std::uint64_t comments() const { return comments_; }

 private:
  bool is_blank(char c) const {
    return (c == ' ' || c == '\t') && (c != separator_ || c == kBlanks);
  }
  bool at_line_end() const { return at_ == end_ || *at_ == '\n' || *at_ == '\r'; }
  bool at_field_end() const { return at_ == end_ || ends_field_[static_cast<unsigned char>(*at_)]; }
  bool at_comment() const;
  void skip_blanks();
  void end_line();
  void read_fields(TextRow& row);
  Field read_plain();
  Field read_quoted(TextRow& row);

  const char* begin_;
  const char* at_;
  const char* end_;
  char separator_;
  std::array<bool, 256> ends_field_ = {};
  std::uint64_t lines_ = 0;
  std::uint64_t comments_ = 0;
  std::deque<std::string> unescaped_;
};

/// Lines without their ends.
class LineScanner {
 public:
  explicit LineScanner(std::string_view text) : text_(text) {}

  bool next();
  std::string_view line() const { return line_; }
  /// The lines so far, and where the next starts.
  std::uint64_t count() const { return count_; }
  std::size_t offset() const { return offset_; }

 private:
  std::string_view text_;
  std::string_view line_;
  std::uint64_t count_ = 0;
  std::size_t offset_ = 0;
};

/// The length of the whole rows that `text` starts with, given that more text follows it. Without a
/// separator, each line is a row.
std::size_t whole_rows_length(std::string_view text, std::optional<char> separator);

}  // namespace varve::io
