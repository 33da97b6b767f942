#include "tools/cli/arguments.h"

#include <fmt/format.h>

#include <cmath>

#include "storage/util/parse_number.h"
#include "storage/util/text.h"

namespace varve::cli {
std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? values_.at(name).back() : otherwise;
}

std::string Arguments::required(const std::string& name, const std::string& hint) const {
  if (!has(name)) throw usage_error(name + " is required", hint);
  return text(name);
}

Error Arguments::bad_value(const std::string& name, const std::string& hint) const {
  return usage_error(fmt::format("{} cannot be {}", name, storage::in_quotes(text(name))), hint);
}

Error Arguments::not_one_of(const std::string& name, const std::vector<std::string>& words) const {
  const std::string list = fmt::format("{}", fmt::join(words, ", "));
  const std::string near = storage::suggest(text(name), words, "");
  return bad_value(name, near.empty() ? "choose from " + list
                                      : fmt::format("{} The choices are {}", near, list));
}

std::optional<std::uint64_t> Arguments::count(const std::string& name, std::uint64_t least,
                                              std::uint64_t most) const {
  if (!has(name)) return std::nullopt;
  const auto value = storage::parse_number<std::uint64_t>(text(name));
  if (value && *value >= least && *value <= most) return value;
  throw bad_value(name, most == UINT64_MAX ? fmt::format("give a whole number from {}", least)
                                           : fmt::format("give a whole number from {} to {}", least,
                                                         storage::grouped(most)));
}

std::optional<double> Arguments::number(const std::string& name) const {
  const auto value = storage::parse_number<double>(text(name));
  if (has(name) && !value) throw bad_value(name, "give a number, as in 0.5 or 1e-6");
  return value;
}

std::optional<double> Arguments::share(const std::string& name) const {
  const std::string typed = text(name);
  const bool percent = typed.ends_with('%');
  const auto value =
      storage::parse_number<double>(std::string_view(typed).substr(0, typed.size() - percent));
  if (has(name) && !value) throw bad_value(name, "give a share, as in 0.1% or 0.001");
  return value && percent ? *value / 100 : value;
}

std::optional<std::size_t> Arguments::bytes(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::string typed = storage::lower_case(text(name));
  const std::size_t split = std::min(typed.find_first_not_of("0123456789."), typed.size());
  const std::string unit =
      typed.substr(std::min(typed.find_first_not_of(' ', split), typed.size()));
  const std::size_t power =
      unit.empty() ? std::string::npos : std::string_view("bkmgt").find(unit.front());
  const auto amount = storage::parse_number<double>(typed.substr(0, split));
  if (amount && power != std::string::npos &&
      (unit.size() == 1 || (power > 0 && (unit.substr(1) == "b" || unit.substr(1) == "ib")))) {
    const double bytes = *amount * std::pow(unit.size() == 2 ? 1000 : 1024, power);
    if (bytes >= 1 && bytes < 1e18) return static_cast<std::size_t>(bytes);
  }
  throw bad_value(name, "give a size with its unit, as in 512MiB or 2GB");
}

std::optional<std::chrono::milliseconds> Arguments::duration(const std::string& name) const {
  static const std::map<std::string, double> kUnits = {{"ms", 1},    {"s", 1e3},    {"m", 6e4},
                                                       {"h", 3.6e6}, {"d", 8.64e7}, {"w", 6.048e8}};
  if (!has(name)) return std::nullopt;
  const std::string typed = text(name);
  const std::size_t split = std::min(typed.find_first_not_of("0123456789."), typed.size());
  const auto unit = kUnits.find(typed.substr(split));
  const double length =
      unit != kUnits.end()
          ? storage::parse_number<double>(typed.substr(0, split)).value_or(0) * unit->second
          : 0;
  if (length < 1 || length > 1e12)
    throw bad_value(name, "give a span with its unit, as in 200ms, 5s, 10m or 1h");
  return std::chrono::milliseconds(static_cast<std::int64_t>(length));
}

std::optional<Timestamp> Arguments::time(const std::string& name) const {
  const auto value = Timestamp::parse(text(name));
  if (has(name) && !value) throw bad_value(name, "write it as 2004-06-01 or 2004-06-01T12:00:00Z");
  return value;
}

std::string range_of(const Arguments& arguments) {
  if (!arguments.has("--all")) return arguments.text("RANGE", "HEAD");
  if (!arguments.has("RANGE")) return "::HEAD";
  throw usage_error("--all and a range exclude each other", "for all versions up to B, write ::B");
}

}  // namespace varve::cli
