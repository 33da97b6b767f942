// The operators that drop or reorder rows.
#include <numeric>

#include "query/operators/held_rows.h"
#include "query/operators/row_set.h"

namespace varve::query {
namespace {

std::uint64_t row_count(const BoundExpr& expr, Frame& frame, std::uint64_t otherwise) {
  if (!expr) return otherwise;
  const Datum count = evaluate(expr, frame);
  if (!count.is<std::int64_t>())
    syntax_error("InvalidArgumentType", expr.place,
                 std::string("a number of rows cannot be ") + type_name(count.type()),
                 "give an integer");
  if (count.as<std::int64_t>() < 0)
    syntax_error("NegativeIntegerArgument", expr.place, "a number of rows cannot be negative",
                 "give 0 or more");
  return static_cast<std::uint64_t>(count.as<std::int64_t>());
}

class SliceRows final : public Operator {
 public:
  SliceRows(const BoundClause& clause, Frame& frame)
      : skip_(row_count(clause.skip, frame, 0)),
        end_(skip_ + row_count(clause.limit, frame, INT64_MAX)) {}

  bool push(Frame& frame) override {
    return seen_ < end_ && (++seen_ <= skip_ || next->push(frame)) && seen_ < end_;
  }
  void finish(Frame& /*frame*/) override { seen_ = 0; }

 private:
  std::uint64_t skip_;
  std::uint64_t end_;
  std::uint64_t seen_ = 0;
};

class DistinctRows final : public Operator {
 public:
  DistinctRows(const BoundClause& clause, Frame& frame) : clause_(clause), holding_(frame.guard) {}

  bool push(Frame& frame) override {
    row_.clear();
    for (const Register reg : clause_.outputs) row_.push_back(frame[reg]);
    return !seen_.insert(row_, holding_).second || next->push(frame);
  }

  void finish(Frame& /*frame*/) override {
    seen_ = {};
    holding_.release();
  }

 private:
  const BoundClause& clause_;
  Holding holding_;
  RowSet seen_;
  std::vector<Datum> row_;
};

class GatherRows : public Operator {
 public:
  GatherRows(std::vector<Register> kept, std::size_t others, Frame& frame)
      : rows(std::move(kept), others, frame.guard) {}

  bool push(Frame& frame) override { return rows.add(frame), true; }
  void finish(Frame& frame) override { rows.pass_on(frame, *next); }

  void absorb(Operator& twin, Frame& /*frame*/) override {
    HeldRows& more = static_cast<GatherRows&>(twin).rows;
    for (std::size_t i = 0; i < more.size(); ++i) rows.add(more.row(i));
  }

 protected:
  HeldRows rows;
};

/// Stable. Under a LIMIT it holds about twice that many rows.
class SortRows final : public GatherRows {
 public:
  SortRows(const step::Sort& step, Frame& frame)
      : GatherRows(step.kept, step.clause->order.size(), frame),
        order_(step.clause->order),
        keys_(order_.size()) {
    const BoundClause& clause = *step.clause;
    if (clause.limit && clause.limit.kind == BoundExpr::Kind::constant &&
        clause.skip.kind <= BoundExpr::Kind::constant)
      wanted_ = std::clamp<std::uint64_t>(
          row_count(clause.skip, frame, 0) + row_count(clause.limit, frame, 0), 1, kAll);
  }

  bool push(Frame& frame) override {
    for (std::size_t i = 0; i < keys_.size(); ++i) keys_[i] = evaluate(order_[i].first, frame);
    if (is_cut_ && !comes_first(keys_, rows.row(wanted_ - 1))) return true;
    rows.add(frame, keys_);
    if (rows.size() < 2 * wanted_ + 64) return true;
    sort(frame);
    return is_cut_ = true;
  }

  void finish(Frame& frame) override {
    sort(frame);
    is_cut_ = false;
    rows.pass_on(frame, *next);
  }

 private:
  static constexpr std::uint64_t kAll = INT64_MAX / 4;

  bool comes_first(std::span<const Datum> a, std::span<const Datum> b) const {
    for (std::size_t i = 0; i < order_.size(); ++i) {
      const std::weak_ordering order = sort_order(a[i], b[i]);
      if (std::is_neq(order)) return std::is_lt(order) != order_[i].second;
    }
    return false;
  }

  void sort(Frame& frame) {
    std::vector<std::size_t> numbers(rows.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::ranges::stable_sort(numbers, [&](std::size_t a, std::size_t b) {
      return frame.tick(), comes_first(rows.row(a), rows.row(b));
    });
    rows.select(std::span(numbers).first(std::min(numbers.size(), wanted_)));
  }

  const std::vector<std::pair<BoundExpr, bool>>& order_;
  std::vector<Datum> keys_;
  std::uint64_t wanted_ = kAll;
  bool is_cut_ = false;  ///< The first rows are sorted, and as many as are wanted.
};

}  // namespace

std::unique_ptr<Operator> make_operator(const step::Slice& step, Frame& frame) {
  return std::make_unique<SliceRows>(*step.clause, frame);
}
std::unique_ptr<Operator> make_operator(const step::Distinct& step, Frame& frame) {
  return std::make_unique<DistinctRows>(*step.clause, frame);
}
std::unique_ptr<Operator> make_operator(const step::Sort& step, Frame& frame) {
  return std::make_unique<SortRows>(step, frame);
}
std::unique_ptr<Operator> make_operator(const step::Gather& step, Frame& frame) {
  return std::make_unique<GatherRows>(std::vector{step.reg}, 0, frame);
}

}  // namespace varve::query
