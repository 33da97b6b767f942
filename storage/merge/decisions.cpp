#include "storage/merge/decisions.h"

#include <fmt/core.h>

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
