#include "src/import/record_combiner.h"

#include <fmt/core.h>

namespace varve::importing {

using namespace storage;

namespace {

Value add_weights(const Value& a, const Value& b) {
  if (a.type() == Value::Type::real || b.type() == Value::Type::real)
    return a.number() + b.number();
  std::int64_t sum = 0;
  if (__builtin_add_overflow(a.integer(), b.integer(), &sum)) {
    throw Error(ErrorKind::bad_input,
                fmt::format("the weights {} and {} add up past 64 bits", a.integer(), b.integer()),
                "write them with a decimal point, to add them as doubles");
  }
  return sum;
}

}  // namespace

Row merge_rows(RecordList& records, Row bottom, Row top) {
  if (bottom == kNoRow || bottom == 0 || bottom == top) return top;
  if (top == 0) return bottom;
  Record merged = Record::decode(records[bottom]);
  merged.merge(Record::decode(records[top]));
  return records.add(merged.encode());
}

RecordCombiner::RecordCombiner(const Events& events, RecordList& records, Repeats repeats,
                               Names& names)
    : events_(events),
      records_(records),
      repeats_(repeats),
      totals_(repeats == Repeats::sum || repeats == Repeats::count) {
  if (totals_) weight_ = names.intern_name("weight");
}

Value RecordCombiner::weight_of(Row row) const {
  Value weight = find_property(records_[row], weight_);
  if (weight.is_absent()) return 1;
  if (weight.is_number()) return weight;
  throw Error(ErrorKind::bad_input,
              fmt::format("the weight {} is not a number to add to", in_quotes(weight.to_string())),
              "import with --repeats last or keep");
}

Value RecordCombiner::total_weight(Row before, std::span<const std::uint32_t> positions) const {
  Value total = before == kNoRow ? Value() : weight_of(before);
  for (const std::uint32_t i : positions) {
    const Row row = events_.edges.row(i);
    if (repeats_ == Repeats::sum && events_.op(i) == Events::Op::update) {
      if (total.is_absent() || !find_property(records_[row], weight_).is_absent())
        total = weight_of(row);
    } else {
      const Value weight = repeats_ == Repeats::sum ? weight_of(row) : 1;
      total = total.is_absent() ? weight : add_weights(total, weight);
    }
  }
  return total;
}

Row RecordCombiner::combine(Row before, std::span<const std::uint32_t> positions) {
  std::size_t first = positions.size();
  while (first > 0 && events_.op(positions[first - 1]) != Events::Op::remove) --first;
  if (first > 0) before = kNoRow;
  positions = positions.subspan(first);
  if (positions.empty()) return before;

  const Row last = events_.edges.row(positions.back());
  const auto is_last = [&](std::uint32_t i) { return events_.edges.row(i) == last; };
  if (!totals_ && std::ranges::all_of(positions, is_last))
    return merge_rows(records_, before, last);

  Row merged = before == kNoRow ? last : before;
  Record record = Record::decode(records_[merged]);
  for (const std::uint32_t i : positions) {
    if (std::exchange(merged, events_.edges.row(i)) != events_.edges.row(i))
      record.merge(Record::decode(records_[merged]));
  }
  if (totals_) record.set(weight_, total_weight(before, positions));
  return records_.add(record.encode());
}

}  // namespace varve::importing
