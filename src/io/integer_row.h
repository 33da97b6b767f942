// The commonest row of all, read eight digits at a time.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include <array>
#include "src/io/row_scanner.h"

namespace varve::io {

inline constexpr std::size_t kDigitsAtOnce = 8;

/// Adds the leading digits of the eight bytes at `at` to `number`, and returns their count.
inline std::size_t read_digits(const char* at, std::uint64_t& number) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  static constexpr std::array<std::uint32_t, kDigitsAtOnce + 1> kPowers = {
      1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  word ^= kEachByte * '0';
  const std::uint64_t above_nine = (word | (word + kEachByte * 6)) & kEachByte * 0xf0;
  const std::size_t count = static_cast<std::size_t>(std::countr_zero(above_nine)) / 8;
  if (count == 0) return 0;
  // Digits join in pairs, then in fours, then all.
  word <<= 8 * (kDigitsAtOnce - count);
  word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
  number = number * kPowers[count] + ((word * 10'000 + (word >> 32)) & 0xffffffff);
  return count;
}

/// Reads a line of as many integers as `numbers` holds, with one separator between two, and with no
/// sign, leading zero or more than 16 digits. Returns its length with its LF or CRLF. For any other
/// line, and near the end of the text, it returns 0.
inline std::size_t read_integer_row(std::string_view text, char separator,
                                    std::span<std::int64_t> numbers) {
  if (text.size() <= numbers.size() * (2 * kDigitsAtOnce + 1)) return 0;
  const char* at = text.data();
  for (std::size_t i = 0;;) {
    std::uint64_t number = 0;
    std::size_t digits = read_digits(at, number);
    if (digits == kDigitsAtOnce) digits += read_digits(at + kDigitsAtOnce, number);
    if (digits == 0 || (*at == '0' && digits > 1)) return 0;
    numbers[i] = static_cast<std::int64_t>(number);
    at += digits;
    if (++i == numbers.size()) break;
    if (*at != separator && (separator != kBlanks || *at != '\t')) return 0;
    ++at;
  }
  at += *at == '\r';
  return *at == '\n' ? static_cast<std::size_t>(at + 1 - text.data()) : 0;
}

}  // namespace varve::io
