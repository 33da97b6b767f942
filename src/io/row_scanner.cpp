#include "src/io/row_scanner.h"

#include <algorithm>

namespace varve::io {

RowScanner::RowScanner(std::string_view text, char separator)
    : begin_(text.data()), at_(begin_), end_(begin_ + text.size()), separator_(separator) {
  for (const char c : {separator, '\n', '\r', separator == kBlanks ? '\t' : '\n'}) {
    ends_field_.at(static_cast<unsigned char>(c)) = true;
  }
}

bool RowScanner::at_comment() const {
  if (*at_ != '#' && *at_ != '%') return false;
  return at_ + 1 == end_ || std::string_view(" \t\r\n#%").find(at_[1]) != std::string_view::npos;
}

inline void RowScanner::skip_blanks() {
  const char* at = at_;
  while (at != end_ && is_blank(*at)) ++at;
  at_ = at;
}

inline void RowScanner::end_line() {
  ++lines_;
  if (at_ == end_) return;
  if (*at_++ == '\r' && at_ != end_ && *at_ == '\n') ++at_;
}

inline Field RowScanner::read_plain() {
  const char* const start = at_;
  const char* stop = start;
  while (stop != end_ && !ends_field_[static_cast<unsigned char>(*stop)]) ++stop;
  at_ = stop;
  while (stop != start && is_blank(stop[-1])) --stop;
  return {{start, stop}};
}

Field RowScanner::read_quoted(TextRow& row) {
  const char* const start = ++at_;
  bool doubled = false;
  while (at_ != end_ && (*at_ != '"' || (at_ + 1 != end_ && at_[1] == '"'))) {
    if (at_line_end()) {
      end_line();
    } else {
      doubled |= *at_ == '"';
      at_ += *at_ == '"' ? 2 : 1;
    }
  }
  std::string_view text(start, at_);
  if (at_ == end_) {
    row.fault = TextRow::Fault::unclosed_quote;
    return {text, true};
  }
  ++at_;
  if (separator_ != kBlanks) skip_blanks();
  if (!at_field_end()) {
    row.fault = TextRow::Fault::text_after_quote;
    read_plain();
  }
  if (doubled) {
    std::string& copy = unescaped_.emplace_back();
    for (std::size_t i = 0; i < text.size(); i += text[i] == '"' ? 2 : 1) copy += text[i];
    text = copy;
  }
  return {text, true};
}

inline void RowScanner::read_fields(TextRow& row) {
  row.fields.clear();
  row.fault = TextRow::Fault::none;
  if (!unescaped_.empty()) unescaped_.clear();
  for (;; ++at_) {
    skip_blanks();
    if (separator_ == kBlanks && at_line_end()) return;
    row.fields.push_back(at_ != end_ && *at_ == '"' ? read_quoted(row) : read_plain());
    if (at_line_end()) return;
  }
}

bool RowScanner::next(TextRow& row) {
  while (at_ != end_) {
    const char* const start = at_;
    row.line = lines_;
    if (at_comment()) {
      while (!at_line_end()) ++at_;
      end_line();
      ++comments_;
      continue;
    }
    read_fields(row);
    row.text = {start, at_};
    end_line();
    const auto is_empty = [](const Field& field) { return field.text.empty(); };
    if (row.fault != TextRow::Fault::none || !std::ranges::all_of(row.fields, is_empty))
      return true;
  }
  return false;
}

bool RowScanner::skip(bool quoting) {
  while (at_ != end_) {
    const char* stop = at_;
    bool has_quote = false;
    for (; stop != end_ && *stop != '\n' && *stop != '\r'; ++stop) has_quote |= *stop == '"';
    const bool is_row = stop != at_ && !at_comment();
    if (is_row && has_quote && quoting) {
      TextRow row;
      read_fields(row);
    } else {
      at_ = stop;
    }
    end_line();
    if (is_row) return true;
  }
  return false;
}

std::uint64_t RowScanner::skip_rows(std::uint64_t most, bool quoting) {
  constexpr std::size_t kBlock = 240;  // Its counts fit a byte, which makes the widest vectors.
  std::uint64_t count = 0;
  while (count < most && at_ != end_) {
    const char* const block = at_;
    if (most - count > kBlock && rest().size() > kBlock && !at_line_end()) {
      const auto is = [&](std::size_t i, char c) -> std::uint8_t { return block[i] == c; };
      std::uint8_t lines = 0;
      std::uint8_t irregular = 0;
      for (std::size_t i = 0; i < kBlock; ++i) {
        lines += is(i, '\n');
        irregular |= is(i, '"') | is(i, '#') | is(i, '%') | (is(i, '\r') & ~is(i + 1, '\n')) |
                     (is(i, '\n') & (is(i + 1, '\n') | is(i + 1, '\r')));
      }
      if (lines > 0 && irregular == 0) {  // Each line is a row.
        at_ += std::string_view(block, kBlock).rfind('\n') + 1;
        lines_ += lines;
        count += lines;
        continue;
      }
    }
    while (count < most && static_cast<std::size_t>(at_ - block) < kBlock && skip(quoting)) ++count;
  }
  return count;
}

bool LineScanner::next() {
  if (offset_ == text_.size()) return false;
  const std::string_view rest = text_.substr(offset_);
  line_ = {rest.begin(), std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; })};
  offset_ += line_.size() +
             (rest.substr(line_.size()).starts_with("\r\n") ? 2 : line_.size() < rest.size());
  ++count_;
  return true;
}

std::size_t whole_rows_length(std::string_view text, std::optional<char> separator) {
  if (text.ends_with('\r')) text.remove_suffix(1);  // An LF may follow.
  text = text.substr(0, text.find_last_of("\r\n") + 1);
  if (!separator || text.find('"') == std::string_view::npos) return text.size();
  RowScanner scanner(text, *separator);
  for (TextRow row; scanner.next(row);) {
    if (row.fault == TextRow::Fault::unclosed_quote)
      return static_cast<std::size_t>(row.text.data() - text.data());
  }
  return text.size();
}

}  // namespace varve::io
