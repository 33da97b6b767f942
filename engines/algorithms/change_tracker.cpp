#include "engines/algorithms/change_tracker.h"

#include <algorithm>
#include <cmath>

namespace varve::engines {
namespace {

class TrackedResult final : public Result {
 public:
  TrackedResult(const VersionValues& values, ChangeTracker& tracker)
      : values_(values), tracker_(tracker) {}

  std::optional<Value> find(const Key& key) const override { return values_.find(key); }
  void for_each(const VisitValue& visit) const override { values_.for_each(visit); }
  void for_each_change(const VisitValue& visit) const override {
    tracker_.for_each_change(values_, visit);
  }
  std::vector<std::pair<Key, Value>> top(std::size_t count) const override {
    return values_.top(count);
  }
  std::vector<Value> summary() const override { return values_.summary(); }

 private:
  const VersionValues& values_;
  ChangeTracker& tracker_;
};

}  // namespace

double tolerance_of(const Algorithm& algorithm) {
  if (const auto* influence = std::get_if<TunkRank>(&algorithm)) return influence->tolerance;
  const auto* ranks = std::get_if<PageRank>(&algorithm);
  return ranks != nullptr ? ranks->tolerance : 0;
}

ChangeTracker::ChangeTracker(const Algorithm& algorithm) : tolerance_(tolerance_of(algorithm)) {}

void ChangeTracker::deliver(const Version& version, const VersionValues& values,
                            const ResultCallback& on_result) {
  if (on_result) on_result(version, TrackedResult(values, *this));
}

ChangeTracker::Seen::iterator ChangeTracker::note(Seen::iterator at, const Key& key,
                                                  const Value* now, const VisitValue& visit) {
  if (at == seen_.end() || at->first != key) {
    if (now != nullptr) visit(key, seen_.emplace_hint(at, key, *now)->second);
    return at;
  }
  if (now == nullptr) {
    if (!at->second.is_absent()) visit(key, Value());
    return seen_.erase(at);
  }
  const bool differs =
      tolerance_ > 0 ? std::abs(at->second.real() - now->real()) > tolerance_ : at->second != *now;
  if (differs) visit(key, at->second = *now);
  return std::next(at);
}

void ChangeTracker::for_each_change(const VersionValues& values, const VisitValue& visit) {
  if (auto touched = values.take_touched()) {
    std::ranges::sort(*touched);
    for (const Key& key : *touched) {
      const std::optional<Value> now = values.find(key);
      note(seen_.lower_bound(key), key, now ? &*now : nullptr, visit);
    }
    return;
  }
  auto next = seen_.begin();
  values.for_each([&](const Key& key, const Value& value) {
    while (next != seen_.end() && next->first < key) next = note(next, next->first, nullptr, visit);
    next = note(next, key, &value, visit);
  });
  while (next != seen_.end()) next = note(next, next->first, nullptr, visit);
}

}  // namespace varve::engines
