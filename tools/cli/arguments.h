#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "varve/error.h"
#include "varve/timestamp.h"

namespace varve::cli {

/// What the user typed, by parameter. A value that makes no sense throws a usage error.
class Arguments {
 public:
  void set(const std::string& name, std::vector<std::string> values) {
    values_[name] = std::move(values);
  }

  void add(const Arguments& more) { values_.insert(more.values_.begin(), more.values_.end()); }

  bool has(const std::string& name) const { return values_.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  std::string text(const std::string& name, const std::string& otherwise = {}) const;
  /// Throws where it was not given.
  std::string required(const std::string& name, const std::string& hint) const;

  std::optional<std::uint64_t> count(const std::string& name, std::uint64_t least,
                                     std::uint64_t most) const;
  std::optional<double> number(const std::string& name) const;
  /// "0.1%" or "0.001".
  std::optional<double> share(const std::string& name) const;
  /// "512MiB", "2GB" or "1g".
  std::optional<std::size_t> bytes(const std::string& name) const;
  /// "200ms", "5s", "10m", "1h" or "1d".
  std::optional<std::chrono::milliseconds> duration(const std::string& name) const;
  std::optional<Timestamp> time(const std::string& name) const;

  template <class T>
  std::optional<T> choice(const std::string& name,
                          const std::vector<std::pair<std::string, T>>& choices) const {
    if (!has(name)) return std::nullopt;
    std::vector<std::string> words;
    for (const auto& [word, meaning] : choices) {
      if (word == text(name)) return meaning;
      words.push_back(word);
    }
    throw not_one_of(name, words);
  }

 private:
  Error bad_value(const std::string& name, const std::string& hint) const;
  Error not_one_of(const std::string& name, const std::vector<std::string>& words) const;

  std::map<std::string, std::vector<std::string>> values_;
};

/// The RANGE or --all of a command that takes those, else HEAD.
std::string range_of(const Arguments& arguments);

inline Error usage_error(const std::string& message, const std::string& hint) {
  return {ErrorKind::invalid_argument, message, hint};
}

}  // namespace varve::cli
