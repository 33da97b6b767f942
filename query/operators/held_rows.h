#pragma once

#include <span>
#include <vector>

#include "query/operators/operator.h"

namespace varve::query {

/// Copies of some registers, a row at a time. A row may start with other values.
class HeldRows {
 public:
  HeldRows(std::vector<Register> registers, std::size_t others, Guard& guard)
      : registers_(std::move(registers)), width_(registers_.size() + others), holding_(guard) {}

  std::size_t size() const { return size_; }
  std::span<Datum> row(std::size_t number) {
    return std::span(values_).subspan(number * width_, width_);
  }

  void add(Frame& frame, std::span<const Datum> others = {}) {
    for (const Datum& value : others) keep(value);
    for (const Register reg : registers_) keep(frame[reg]);
    ++size_;
  }

  void add(std::span<Datum> whole_row) {
    for (Datum& value : whole_row) keep(std::move(value));
    ++size_;
  }

  /// Moves a row into the frame, or back from it.
  void swap_with(Frame& frame, std::size_t number) {
    frame.tick();
    const auto own = row(number).last(registers_.size());
    for (std::size_t i = 0; i < own.size(); ++i) std::swap(own[i], frame[registers_[i]]);
  }

  /// Keeps these rows, in this order.
  void select(std::span<const std::size_t> numbers) {
    std::vector<Datum> old = std::move(values_);
    clear();
    for (const std::size_t number : numbers) add(std::span(old).subspan(number * width_, width_));
  }

  /// Pushes the rows in order, and forgets them.
  void pass_on(Frame& frame, Operator& next) {
    for (std::size_t i = 0; i < size_ && (swap_with(frame, i), next.push(frame)); ++i) {
    }
    clear();
  }

 private:
  void keep(Datum value) {
    holding_.add(value.bytes() + sizeof(Datum));
    values_.push_back(std::move(value));
  }

  void clear() {
    values_.clear();
    size_ = 0;
    holding_.release();
  }

  std::vector<Register> registers_;
  std::size_t width_;
  std::vector<Datum> values_;
  std::size_t size_ = 0;
  Holding holding_;
};

}  // namespace varve::query
