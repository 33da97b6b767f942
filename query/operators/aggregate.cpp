#include <cmath>

#include "query/operators/operator.h"
#include "query/operators/row_set.h"

namespace varve::query {
namespace {

/// One aggregate of one group.
class Tally {
 public:
  void count(std::size_t rows) { count_ += static_cast<std::int64_t>(rows); }

  /// Counts those that are new. Requires nodes of one graph alone, all through.
  void count_distinct(const NodeBatch& batch) {
    std::vector<std::uint64_t>& marks = lists().marks;
    marks.resize(batch.graph->slot_count() / 64 + 1);
    for (const Slot v : std::span(batch.slots, batch.size)) {
      count_ += static_cast<std::int64_t>(~marks[v / 64] >> v % 64 & 1);
      marks[v / 64] |= std::uint64_t{1} << v % 64;
    }
  }

  void add(const BoundAggregate& aggregate, Datum value, Frame& frame, Holding& holding) {
    if (aggregate.kind >= Aggregation::percentile)
      value_ = share_in(evaluate(aggregate.args[1], frame));
    if (value.is_null() ||
        (aggregate.distinct && !lists().seen.insert({&value, 1}, holding).second))
      return;
    if (!value.is_number() &&
        (aggregate.kind == Aggregation::sum || aggregate.kind == Aggregation::average ||
         aggregate.kind > Aggregation::collect))
      throw QueryError("TypeError: InvalidArgumentType",
                       std::string("this aggregate cannot take ") + type_name(value.type()),
                       "give it numbers", aggregate.args[0].place);
    ++count_;
    if (aggregate.kind >= Aggregation::collect)
      holding.add(2 * lists().items.emplace_back(std::move(value)).bytes());
    else
      combine(aggregate.kind, std::move(value));
  }

  void absorb(Aggregation kind, Tally& later, Holding& holding) {
    count_ += later.count_;
    if (!later.value_.is_null()) combine(kind, std::move(later.value_));
    for (Datum& item : later.lists_ ? std::span(later.lists_->items) : std::span<Datum>())
      holding.add(2 * lists().items.emplace_back(std::move(item)).bytes());
  }

  Datum result(Aggregation kind) {
    switch (kind) {
      case Aggregation::count: return count_;
      case Aggregation::sum: return count_ == 0 ? Datum(count_) : value_;
      case Aggregation::average:
        return count_ == 0 ? Datum() : Datum(value_.number() / static_cast<double>(count_));
      case Aggregation::least:
      case Aggregation::greatest: return value_;
      case Aggregation::collect: return make_list(std::move(lists().items));
      default:
        return kind >= Aggregation::percentile ? percentile(kind == Aggregation::percentile)
                                               : deviation(kind == Aggregation::deviation);
    }
  }

 private:
  struct Lists {
    std::vector<Datum> items;
    RowSet seen;
    std::vector<std::uint64_t> marks;
  };

  Lists& lists() { return lists_ ? *lists_ : *(lists_ = std::make_unique<Lists>()); }

  static Datum share_in(const Datum& share) {
    if (share.is_number() && share.number() >= 0 && share.number() <= 1) return share;
    throw QueryError("ArgumentError: NumberOutOfRange", "a percentile's share is not from 0 to 1",
                     "write it as in 0.95");
  }

  void combine(Aggregation kind, Datum value) {
    if (kind == Aggregation::count) return;
    if (kind == Aggregation::average) value = value.number();
    if (!value_.is_null() && kind <= Aggregation::average)
      value_ = apply(Op::add, value_, value);
    else if (value_.is_null() || std::is_lt(kind == Aggregation::least ? sort_order(value, value_)
                                                                       : sort_order(value_, value)))
      value_ = std::move(value);
  }

  Datum deviation(bool of_sample) {
    double mean = 0;
    double squares = 0;
    for (const Datum& item : lists().items) mean += item.number() / static_cast<double>(count_);
    for (const Datum& item : lists().items)
      squares += (item.number() - mean) * (item.number() - mean);
    return count_ < 2 ? 0.0 : std::sqrt(squares / static_cast<double>(count_ - of_sample));
  }

  Datum percentile(bool discrete) {
    if (count_ == 0) return {};
    auto& items = lists().items;
    std::ranges::sort(items,
                      [](const Datum& a, const Datum& b) { return std::is_lt(sort_order(a, b)); });
    if (discrete) {
      // 0.07 × 100 is a little over 7 in doubles.
      const double rank = std::ceil(value_.number() * static_cast<double>(count_) * (1 - 0x1p-50));
      return items[static_cast<std::size_t>(std::max(1.0, rank)) - 1];
    }
    const double place = value_.number() * static_cast<double>(count_ - 1);
    const double below = items[static_cast<std::size_t>(place)].number();
    return below + (place - std::floor(place)) *
                       (items[static_cast<std::size_t>(std::ceil(place))].number() - below);
  }

  std::int64_t count_ = 0;
  Datum value_;
  std::unique_ptr<Lists> lists_;
};

class GroupRows final : public Operator {
 public:
  GroupRows(const step::Aggregate& step, Frame& frame)
      : clause_(*step.clause),
        aggregates_(clause_.aggregates),
        in_runs_(step.in_runs),
        holding_(frame.guard),
        keys_(clause_.keys.size()),
        marks_nodes_(keys_.empty() && frame.graphs.size() == 1) {
    for (const Assignment& key : clause_.keys) frame.bound.add_reads(key.expr, key_reads_);
    only_counts_ = std::ranges::all_of(
        aggregates_, [](const BoundAggregate& each) { return each.args.empty(); });
  }

  bool push(Frame& frame) override {
    Tally* tally = group_of(frame);
    for (const BoundAggregate& each : aggregates_) {
      Tally& own = *tally++;
      if (each.args.empty()) {
        own.count(1);
      } else if (Datum value = evaluate(each.args[0], frame); is_marked(each) && value.is<Node>()) {
        own.count_distinct({0, value.as<Node>().graph, &value.as<Node>().slot, 1});
      } else {
        own.add(each, std::move(value), frame, holding_);
      }
    }
    return goes_on_;
  }

  bool push_batch(Frame& frame, const NodeBatch& batch) override {
    const auto takes_whole = [&](const BoundAggregate& each) {
      return each.args.empty() || (is_marked(each) && each.args[0].reg == batch.reg);
    };
    if (batch.size == 0 || key_reads_.contains(batch.reg) ||
        !std::ranges::all_of(aggregates_, takes_whole))
      return Operator::push_batch(frame, batch);
    Tally* tally = group_of(frame);
    for (const BoundAggregate& each : aggregates_)
      each.args.empty() ? (tally++)->count(batch.size) : (tally++)->count_distinct(batch);
    frame.tick(only_counts_ ? 0 : batch.size / 16);
    return goes_on_;
  }

  bool ignores(Register reg) const override { return only_counts_ && !key_reads_.contains(reg); }

  void absorb(Operator& twin, Frame& frame) override {
    auto& later = static_cast<GroupRows&>(twin);
    for (std::size_t group = 0; group < later.tallies_.size() / aggregates_.size(); ++group) {
      frame.tick();
      Tally* tally =
          tallies_at(keys_.empty() ? 0 : groups_.insert(later.groups_.row(group), holding_).first);
      for (std::size_t i = 0; i < aggregates_.size(); ++i)
        tally[i].absorb(aggregates_[i].kind, later.tallies_[group * aggregates_.size() + i],
                        holding_);
    }
  }

  void finish(Frame& frame) override {
    if (keys_.empty()) tallies_at(0);
    pass_on(frame);
    groups_ = {};
    goes_on_ = true;
  }

 private:
  bool is_marked(const BoundAggregate& each) const {
    return marks_nodes_ && each.distinct && each.kind == Aggregation::count &&
           each.args[0].kind == BoundExpr::Kind::variable;
  }

  Tally* tallies_at(std::size_t group) {
    if (tallies_.size() == group * aggregates_.size()) {
      tallies_.resize(tallies_.size() + aggregates_.size());
      holding_.add(2 * aggregates_.size() * sizeof(Tally));
    }
    return &tallies_[group * aggregates_.size()];
  }

  Tally* group_of(Frame& frame) {
    if (in_runs_) {
      const Slot node = frame[*key_reads_.begin()].as<Node>().slot;
      if (std::exchange(run_node_, node) != node) pass_on(frame);
      if (!tallies_.empty()) return tallies_.data();
    }
    for (std::size_t i = 0; i < keys_.size(); ++i) keys_[i] = evaluate(clause_.keys[i].expr, frame);
    return tallies_at(in_runs_ || keys_.empty() ? 0 : groups_.insert(keys_, holding_).first);
  }

  void pass_on(Frame& frame) {
    for (std::size_t group = 0; goes_on_ && group * aggregates_.size() < tallies_.size(); ++group) {
      frame.tick();
      for (std::size_t i = 0; i < keys_.size(); ++i)
        frame[clause_.keys[i].reg] = in_runs_ ? keys_[i] : groups_.row(group)[i];
      for (std::size_t i = 0; i < aggregates_.size(); ++i)
        frame[aggregates_[i].reg] =
            tallies_[group * aggregates_.size() + i].result(aggregates_[i].kind);
      goes_on_ = next->push(frame);
    }
    tallies_.clear();
    holding_.release();
  }

  const BoundClause& clause_;
  const std::vector<BoundAggregate>& aggregates_;
  bool in_runs_;
  Holding holding_;
  std::vector<Datum> keys_;
  bool marks_nodes_;
  std::set<Register> key_reads_;
  bool only_counts_;
  RowSet groups_;
  std::vector<Tally> tallies_;
  Slot run_node_ = 0;
  bool goes_on_ = true;
};

}  // namespace

std::unique_ptr<Operator> make_operator(const step::Aggregate& step, Frame& frame) {
  return std::make_unique<GroupRows>(step, frame);
}

}  // namespace varve::query
