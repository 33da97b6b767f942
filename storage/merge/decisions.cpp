#include "storage/merge/decisions.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "storage/graph/element.h"
#include "storage/model/validation.h"

namespace varve::storage {
namespace {

using Take = Conflict::Take;

std::string describe_place(const Conflict& conflict) {
  const std::string element =
      describe(Change{{}, conflict.source, conflict.target, conflict.type, conflict.key});
  return conflict.property.empty() ? element
                                   : fmt::format("{} of {}", in_quotes(conflict.property), element);
}

/// As far as a trip through a spreadsheet lets one tell.
bool looks_like(const Value& listed, const Value& actual) {
  const std::string text = listed.to_string();
  if (text.empty() || lower_case(text) == lower_case(actual.to_string())) return true;
  if (actual.type() == Value::Type::timestamp)
    return Timestamp::parse(text).value_or(actual.timestamp()) == actual.timestamp();
  const auto number = [](std::string digits) {
    std::ranges::replace(digits, ',', '.');
    double parsed = 0;
    const auto [end, failure] =
        std::from_chars(digits.data(), digits.data() + digits.size(), parsed);
    return failure == std::errc() && end == digits.data() + digits.size() ? parsed : NAN;
  };
  if (listed.type() == Value::Type::list) return listed == actual;
  return std::abs(number(text) - number(actual.to_string())) <= 1e-9 * std::abs(number(text));
}

/// A side may have changed since the list was made.
void check_current(const Conflict& resolution, const Conflict& conflict) {
  if (resolution.take != Take::ours && resolution.take != Take::theirs) return;
  const auto side = resolution.take == Take::ours ? &Conflict::ours : &Conflict::theirs;
  if (looks_like(resolution.*side, conflict.*side)) return;
  throw Error(ErrorKind::conflict,
              fmt::format("the resolution for {} takes {}, but that side has {}",
                          describe_place(conflict), in_quotes((resolution.*side).to_string()),
                          in_quotes((conflict.*side).to_string())),
              "list the conflicts again; a value of your own goes under 'value'");
}

void check_resolution(const Conflict& resolution) {
  if (resolution.take != Take::value && !resolution.value.is_absent()) {
    throw Error(ErrorKind::bad_input,
                fmt::format("the resolution for {} has a value, but does not take it",
                            describe_place(resolution)),
                "take 'value', or leave the value out");
  }
  if (resolution.take != Take::value) return;
  if (resolution.property.empty()) {
    throw Error(ErrorKind::bad_input,
                describe_place(resolution) + " is no property, so it takes no value",
                "take ours or theirs");
  }
  check_properties({{resolution.property, resolution.value}});
}

}  // namespace

Decisions::Decisions(const MergeOptions& options, bool directed)
    : directed_(directed), otherwise_(options.otherwise) {
  if (otherwise_ == Take::value) {
    throw Error(ErrorKind::invalid_argument, "one value cannot settle every conflict",
                "choose ours or theirs, or give resolutions");
  }
  for (const Conflict& resolution : options.resolutions) {
    check_resolution(resolution);
    const Conflict& first = *unused_.emplace(place_of(resolution), &resolution).first->second;
    if (first.take != resolution.take || first.value != resolution.value) {
      throw Error(ErrorKind::bad_input,
                  describe_place(resolution) + " is resolved twice, in two ways",
                  "keep one of the two");
    }
  }
}

Decisions::Place Decisions::place_of(const Conflict& conflict) const {
  Key source = conflict.source;
  std::optional<Key> target = conflict.target;
  if (!directed_ && target && *target < source) std::swap(source, *target);
  return {target.has_value(), source, target, conflict.type, conflict.key, conflict.property};
}

Conflict Decisions::decide(Conflict conflict) {
  Place place = place_of(conflict);
  if (const auto given = unused_.extract(place)) {
    check_current(*given.mapped(), conflict);
    conflict.take = given.mapped()->take;
    conflict.value = given.mapped()->value;
  }
  if (conflict.take == Take::undecided) conflict.take = otherwise_;
  all_made_ &= conflict.take != Take::undecided;
  return arisen_[std::move(place)] = std::move(conflict);
}

std::vector<Conflict> Decisions::finish() {
  if (!unused_.empty()) {
    throw Error(ErrorKind::bad_input,
                fmt::format("{} is among the resolutions, but is not in conflict",
                            describe_place(*unused_.begin()->second)),
                "check its spelling; if a branch has moved, list the conflicts again");
  }
  std::vector<Conflict> conflicts;
  conflicts.reserve(arisen_.size());
  for (auto& [place, conflict] : arisen_) conflicts.push_back(std::move(conflict));
  return conflicts;
}

}  // namespace varve::storage
