// What the text of a cell can be. A column takes the first type that all its cells can be.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <functional>
#include "varve/value.h"

namespace varve::io {

/// A number that loses nothing as a double: not 007, +7 or an integer past 2^53.
std::optional<double> parse_real(std::string_view text);

/// How a file writes its numbers and times.
struct Notation {
  std::optional<char> decimal_mark = {};
  /// For the seconds of a time without an offset. Without it, they are in UTC.
  std::function<std::int64_t(std::int64_t)> to_utc = {};
};

/// A type that a header or a flag names.
struct DeclaredType {
  Value::Type type = Value::Type::text;  ///< `absent` stands for any value, in JSON.
  bool list = false;                     ///< Items are joined by ';'.

  /// Takes Varve's, Neo4j's, Neptune's and GraphML's names, in any case.
  static std::optional<DeclaredType> named(std::string_view name);
  std::string name() const;
  /// Nothing where the text is no such value. Empty text is absent, unless the type is text.
  std::optional<Value> read(std::string_view text, const Notation& notation = {}) const;
  bool operator==(const DeclaredType&) const = default;
};

class ColumnType {
 public:
  explicit ColumnType(std::optional<DeclaredType> declared = {}, Notation notation = {})
      : declared_(declared), notation_(std::move(notation)) {}

  /// Empty text says nothing, since some writers quote their absent values.
  void observe(std::string_view cell);
  /// Whether the cell leaves the type as it is, or makes doubles of integers.
  bool fits(std::string_view cell) const;

  const std::optional<DeclaredType>& declared() const { return declared_; }
  Value::Type type() const;
  bool is_number() const { return type() == Value::Type::integer || type() == Value::Type::real; }
  /// Whether the cells are numbers if their commas are decimal marks, and not otherwise.
  bool has_commas() const {
    return !declared_ && has(kSeen | kCommaReal) && !has(kInteger) && !has(kReal);
  }
  std::string name() const;
  /// Requires a cell that was observed.
  Value convert(std::string_view cell) const;

  /// All that it has observed. The bits are stored with a stream's position.
  std::uint8_t findings() const { return findings_; }
  void take_findings(std::uint8_t findings) { findings_ = findings; }

 private:
  enum Finding : std::uint8_t {
    kSeen = 1,
    kInteger = 2,
    kReal = 4,
    kBoolean = 8,
    kTimestamp = 16,
    kCommaReal = 32,
    kSureComma = 64,  ///< Some comma cannot have set thousands apart.
  };

  bool has(int findings) const { return (findings_ & findings) == findings; }
  std::optional<double> real_of(std::string_view cell) const;

  std::optional<DeclaredType> declared_;
  Notation notation_;
  std::uint8_t findings_ = kInteger | kReal | kBoolean | kTimestamp | kCommaReal;
};

}  // namespace varve::io
