#include "engines/csm/gathered_values.h"

#include <algorithm>
#include <unordered_map>

#include "storage/graph/key_order.h"
#include "storage/graph/record.h"

namespace varve::engines {
namespace {

/// Numbers by size, and else as keys order.
bool is_larger(const Value& a, const Value& b) {
  const auto is_number = [](const Value& value) {
    return value.type() == Value::Type::integer || value.type() == Value::Type::real;
  };
  if (a.type() == Value::Type::integer && b.type() == Value::Type::integer)
    return a.integer() > b.integer();
  if (is_number(a) && is_number(b)) return !std::isnan(a.number()) && !(a.number() <= b.number());
  return is_number(a) != is_number(b) ? is_number(b) : a.to_string() > b.to_string();
}

class GatheredValues final : public VersionValues {
 public:
  GatheredValues(std::string_view bytes, std::optional<Algorithm> algorithm)
      : algorithm_(std::move(algorithm)) {
    std::vector<storage::KeyView> keys;
    std::vector<Value> values;
    for (storage::ByteReader in(bytes); !in.done();) {
      keys.push_back(storage::read_key(in));
      values.push_back(in.rest().starts_with('\0') ? (in.number(), Value())
                                                   : storage::read_value(in));
    }
    for (const std::uint32_t i : storage::order_by_key(keys)) {
      keys_.push_back(keys[i]);
      values_.push_back(std::move(values[i]));
    }
    if (is<Wcc>() || is<Matching>()) name_groups();
  }

  std::size_t size() const { return keys_.size(); }

  std::optional<Value> find(const Key& key) const override {
    const auto at = std::ranges::lower_bound(keys_, storage::KeyView(key));
    return at != keys_.end() && *at == storage::KeyView(key)
               ? std::optional(values_[static_cast<std::size_t>(at - keys_.begin())])
               : std::nullopt;
  }

  void for_each(const VisitValue& visit) const override {
    for (std::size_t i = 0; i < size(); ++i) visit(keys_[i].to_key(), values_[i]);
  }

  std::vector<std::pair<Key, Value>> top(std::size_t count) const override {
    std::vector<std::size_t> best;
    for (std::size_t i = 0; i < size(); ++i) {
      if (!values_[i].is_absent()) best.push_back(i);
    }
    const auto last = best.begin() + static_cast<std::ptrdiff_t>(std::min(count, best.size()));
    std::partial_sort(best.begin(), last, best.end(), [&](std::size_t a, std::size_t b) {
      return is_larger(values_[a], values_[b]) || (!is_larger(values_[b], values_[a]) && a < b);
    });
    std::vector<std::pair<Key, Value>> rows;
    std::for_each(best.begin(), last,
                  [&](std::size_t i) { rows.emplace_back(keys_[i].to_key(), values_[i]); });
    return rows;
  }

  std::vector<Value> summary() const override {
    if (!algorithm_) return {};
    if (is<Wcc>()) return {groups_, largest_};
    if (is<Matching>()) return {groups_};
    const auto first = top(1);
    if (is<PageRank>() || is<TunkRank>())
      return first.empty() ? std::vector<Value>(2)
                           : std::vector{Value(first[0].first), first[0].second};
    return {std::ranges::count(values_, false, &Value::is_absent),
            first.empty() ? Value() : first[0].second};
  }

 private:
  template <class Settings>
  bool is() const {
    return algorithm_ && std::holds_alternative<Settings>(*algorithm_);
  }

  void name_groups() {
    struct Group {
      std::size_t first;
      std::uint64_t size;
    };
    std::unordered_map<std::int64_t, Group> groups;
    for (std::size_t i = 0; i < size(); ++i) {
      if (values_[i].is_absent()) continue;
      Group& group = groups.try_emplace(values_[i].integer(), Group{i, 0}).first->second;
      largest_ = std::max(largest_, ++group.size);
      values_[i] = keys_[group.first].to_value();
      if (is<Matching>()) values_[group.first] = keys_[i].to_value();
    }
    groups_ = groups.size();
  }

  std::optional<Algorithm> algorithm_;
  std::vector<storage::KeyView> keys_;
  std::vector<Value> values_;
  std::uint64_t groups_ = 0;
  std::uint64_t largest_ = 0;
};

}  // namespace

std::unique_ptr<VersionValues> gather_values(std::string_view bytes,
                                             const std::optional<Algorithm>& algorithm,
                                             const Version& version) {
  auto values = std::make_unique<GatheredValues>(bytes, algorithm);
  if (values->size() != version.vertex_count)
    throw Error(ErrorKind::corrupt, "the ranks' values do not add up to the version's vertices",
                "run 'varve verify' on the database");
  return values;
}

}  // namespace varve::engines
