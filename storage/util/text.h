#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace varve::storage {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool all_digits(std::string_view text);

/// The int64 of which `text` is the canonical spelling: no plus, no leading zero, no "-0".
inline std::optional<std::int64_t> canonical_integer(std::string_view text) {
  const bool negative = !text.empty() && text.front() == '-';
  const std::string_view digits(text.data() + negative, text.size() - negative);
  if (digits.empty() || digits.size() > 19) return std::nullopt;
  if (digits.front() == '0' && text.size() > 1) return std::nullopt;
  std::uint64_t size = 0;
  for (const char c : digits) {
    if (!is_digit(c)) return std::nullopt;
    size = size * 10 + static_cast<std::uint64_t>(c - '0');
  }
  if (size > std::uint64_t{INT64_MAX} + negative) return std::nullopt;
  return static_cast<std::int64_t>(negative ? 0 - size : size);
}

/// False, with nothing appended, for a number that is no character.
bool append_utf8(std::string& out, std::uint32_t code);
bool is_utf8(std::string_view text);
/// Throws ErrorKind::bad_input, naming `what`, unless the text is UTF-8.
void require_utf8(std::string_view text, std::string_view what);

/// Without the blanks and line ends around it.
std::string_view trimmed(std::string_view text);
/// One more part than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string lower_case(std::string_view text);
std::string to_hex(std::span<const std::uint8_t> bytes);

/// With thousands apart: "1,899".
std::string grouped(std::uint64_t number);
/// "1 row", "1,899 rows". The plural is the singular and "s", unless given.
std::string counted(std::uint64_t number, std::string_view singular, std::string_view plural = {});

/// Safe for a terminal: control characters and bytes that are not UTF-8 become escapes.
std::string printable(std::string_view text);
/// For a message: printable, cut short, and in single quotes.
std::string in_quotes(std::string_view text);
void append_json_string(std::string& out, std::string_view text);

/// "did you mean 'x'?" where a name is a slip of the finger away from `typed`, else `otherwise`.
std::string suggest(std::string_view typed, std::span<const std::string> names,
                    std::string otherwise);

}  // namespace varve::storage
