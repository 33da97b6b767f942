#include <algorithm>
#include <bit>

#include "src/python/arrow/column.h"
#include "src/python/arrow/ticks.h"
#include "storage/util/text.h"

namespace varve::arrow {
namespace {

constexpr std::int64_t kMicro = 1'000'000;
constexpr std::int64_t kNano = 1'000'000'000;

template <class Test>
bool all_values(const std::vector<Cell>& cells, const Test& test) {
  return std::ranges::all_of(cells, [&](const Cell& cell) {
    const auto* value = std::get_if<Value>(&cell.data);
    return value != nullptr && (value->is_absent() || test(*value));
  });
}

bool fits_double(const Value& value) {
  constexpr std::int64_t kExact = std::int64_t{1} << 53;
  return value.type() == Value::Type::real ||
         (value.is_number() && value.integer() >= -kExact && value.integer() <= kExact);
}

bool fits_nanoseconds(const Value& value) {
  return value.type() == Value::Type::timestamp && to_ticks(value.timestamp(), kNano);
}

}  // namespace

Column::Kind Column::kind_of(const Value& value) const {
  switch (value.type()) {
    case Value::Type::boolean: return Kind::boolean;
    case Value::Type::integer: return Kind::integer;
    case Value::Type::real: return Kind::real;
    case Value::Type::text: return repeats_ ? Kind::codes : Kind::text;
    case Value::Type::timestamp:
      return to_ticks(value.timestamp(), kMicro) ? Kind::microseconds : Kind::mixed;
    default: return Kind::list;
  }
}

void Column::start(Kind kind) {
  kind_ = kind;
  if (kind == Kind::codes || kind == Kind::list) inner_ = std::make_unique<Column>();
  if (kind == Kind::text || kind == Kind::list) words_ = {0};
  valid_.clear();
  nulls_ = 0;
  for (std::size_t left = std::exchange(size_, 0); left > 0; --left) add_null();
}

void Column::mix() {
  for (std::size_t row = 0; row < size_; ++row) cells_.push_back(at(row));
  kind_ = Kind::mixed;
  words_ = {};
  bytes_ = {};
  inner_.reset();
}

bool Column::admits(Kind kind, bool is_numeral) {
  if (kind_ == Kind::empty) start(kind);
  if (kind == kind_) return kind != Kind::mixed;
  const bool is_key = kind == Kind::integer || (kind == Kind::text && !is_numeral);
  if (is_key && kind_ == Kind::integer) {
    const auto numbers = std::exchange(words_, {0});
    for (std::size_t row = 0; row < size_; ++row)
      add_text(is_valid(row) ? std::to_string(numbers[row]) : "");
    kind_ = Kind::keys;
  }
  if (is_key && kind_ == Kind::text && !has_numeral_) kind_ = Kind::keys;
  if (is_key && kind_ == Kind::keys) return true;
  if (kind_ != Kind::mixed) mix();
  return false;
}

void Column::end_row(bool valid) {
  if (size_ % 8 == 0) valid_.push_back(0);
  valid_.back() |= static_cast<std::uint8_t>(int{valid} << (size_++ % 8));
  nulls_ += !valid;
}

void Column::add_text(std::string_view text) { words_.push_back(std::ssize(bytes_ += text)); }

void Column::add_null() {
  switch (kind_) {
    case Kind::empty: break;
    case Kind::boolean: bytes_.resize(size_ / 8 + 1); break;
    case Kind::codes: codes_.push_back(0); break;
    case Kind::mixed: cells_.emplace_back(); break;
    default: words_.push_back(words_.empty() ? 0 : words_.back());
  }
  end_row(false);
}

void Column::add(const Value& value) {
  if (value.is_absent()) return add_null();
  const Kind kind = kind_of(value);
  const bool is_numeral = kind == Kind::text && storage::canonical_integer(value.text());
  if (!admits(kind, is_numeral)) cells_.emplace_back(value);
  has_numeral_ |= is_numeral;
  switch (kind_) {
    case Kind::boolean:
      bytes_.resize(size_ / 8 + 1);
      bytes_.back() = static_cast<char>(bytes_.back() | int{value.boolean()} << (size_ % 8));
      break;
    case Kind::integer: words_.push_back(value.integer()); break;
    case Kind::real: words_.push_back(std::bit_cast<std::int64_t>(value.real())); break;
    case Kind::microseconds: words_.push_back(*to_ticks(value.timestamp(), kMicro)); break;
    case Kind::text: add_text(value.text()); break;
    case Kind::keys: add_text(value.to_string()); break;
    case Kind::codes:
      if (inner_->size_ == 0 || inner_->text_at(inner_->size_ - 1) != value.text())
        inner_->add(value);
      codes_.push_back(static_cast<std::int32_t>(inner_->size_ - 1));
      break;
    case Kind::list:
      for (const Value& item : value.list()) inner_->add(item);
      words_.push_back(static_cast<std::int64_t>(inner_->size_));
      break;
    default: break;
  }
  end_row(true);
}

void Column::add_cell(const Cell& cell) {
  if (const auto* value = std::get_if<Value>(&cell.data)) return add(*value);
  const auto* items = std::get_if<Cell::List>(&cell.data);
  if (admits(items != nullptr ? Kind::list : Kind::mixed) && items != nullptr) {
    for (const Cell& item : *items) inner_->add_cell(item);
    words_.push_back(static_cast<std::int64_t>(inner_->size_));
  } else {
    cells_.push_back(cell);
  }
  end_row(true);
}

std::string_view Column::text_at(std::size_t row) const {
  return {bytes_.data() + words_[row], bytes_.data() + words_[row + 1]};
}

Cell Column::at(std::size_t row) const {
  if (!is_valid(row)) return {};
  switch (kind_) {
    case Kind::boolean: return (bytes_[row / 8] >> (row % 8) & 1) != 0;
    case Kind::integer: return words_[row];
    case Kind::real: return std::bit_cast<double>(words_[row]);
    case Kind::microseconds: return from_ticks(words_[row], kMicro);
    case Kind::text: return text_at(row);
    case Kind::keys: return Value(Key(text_at(row)));
    case Kind::codes: return inner_->at(static_cast<std::size_t>(codes_[row]));
    case Kind::list: {
      Cell::List items;
      for (auto i = words_[row]; i < words_[row + 1]; ++i)
        items.push_back(inner_->at(static_cast<std::size_t>(i)));
      return items;
    }
    default: return cells_[row];
  }
}

void Column::show_mixture() {
  inner_ = std::make_unique<Column>();
  const bool numbers = all_values(cells_, fits_double);
  const bool times = !numbers && all_values(cells_, fits_nanoseconds);
  if (times) inner_->start(Kind::nanoseconds);
  for (const Cell& cell : cells_) {
    const auto* value = std::get_if<Value>(&cell.data);
    if (value == nullptr) {
      inner_->add(cell.to_json());
    } else if (value->is_absent()) {
      inner_->add_null();
    } else if (times) {
      inner_->words_.push_back(*to_ticks(value->timestamp(), kNano));
      inner_->end_row(true);
    } else {
      inner_->add(numbers ? Value(value->number()) : Value(value->to_string()));
    }
  }
}

void Column::finish() {
  if (kind_ == Kind::mixed) show_mixture();
  // A dictionary should not hold a text twice, as it would where a range names a version twice.
  if (kind_ == Kind::codes) {
    std::map<std::string_view, std::int32_t> first;
    auto distinct = std::make_unique<Column>();
    std::vector<std::int32_t> renumbered;
    for (std::size_t i = 0; i < inner_->size_; ++i) {
      const auto [known, is_new] = first.try_emplace(inner_->text_at(i), distinct->size_);
      if (is_new) distinct->add(known->first);
      renumbered.push_back(known->second);
    }
    for (std::int32_t& code : codes_) code = renumbered[static_cast<std::size_t>(code)];
    inner_ = std::move(distinct);
  }
  if (inner_) inner_->finish();
}

Column::View Column::view() const {
  const auto of = [&](const char* format, const void* data) {
    return View{format, size_, nulls_, {nulls_ > 0 ? valid_.data() : nullptr, data}};
  };
  View view = of("l", words_.data());
  switch (kind_) {
    case Kind::empty: return {"n", size_, size_, {}};
    case Kind::mixed: return inner_->view();
    case Kind::boolean: return of("b", bytes_.data());
    case Kind::integer: break;
    case Kind::real: view.format = "g"; break;
    case Kind::microseconds: view.format = "tsu:UTC"; break;
    case Kind::nanoseconds: view.format = "tsn:UTC"; break;
    case Kind::text:
    case Kind::keys:
      view.format = "U";
      view.buffers.push_back(bytes_.data());
      break;
    case Kind::codes:
      view = of("i", codes_.data());
      view.dictionary = inner_.get();
      break;
    case Kind::list: view.format = "+L"; view.items = inner_.get();
  }
  return view;
}

}  // namespace varve::arrow
