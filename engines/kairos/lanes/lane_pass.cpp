#include "engines/kairos/lanes/lane_pass.h"

#include <algorithm>
#include <functional>
#include <utility>

// Vectors of no fixed size cannot be kept in arrays.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// Highway compiles this file once for each kind of processor.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/kairos/lanes/lane_pass.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varve::engines::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using detail::Slot;

/// `kWidth` values, in as many vectors as that takes.
template <class T, std::size_t kWidth>
struct Lanes {
  using Tag = hn::CappedTag<T, kWidth>;
  using Vector = hn::Vec<Tag>;
  static constexpr std::size_t kStep = hn::MaxLanes(Tag());
  static constexpr std::size_t kParts = kWidth / kStep;

  Vector parts[kParts];

#define VARVE_EACH_PART(value)                                                               \
  Lanes made;                                                                                \
  _Pragma("GCC unroll 16") for (std::size_t i = 0; i < kParts; ++i) made.parts[i] = (value); \
  return made

  static HWY_INLINE Lanes all(T value) { VARVE_EACH_PART(hn::Set(Tag(), value)); }
  static HWY_INLINE Lanes load(const T* from) {
    VARVE_EACH_PART(hn::LoadU(Tag(), from + i * kStep));
  }
  HWY_INLINE Lanes operator+(const Lanes& b) const {
    VARVE_EACH_PART(hn::Add(parts[i], b.parts[i]));
  }
  HWY_INLINE Lanes operator-(const Lanes& b) const {
    VARVE_EACH_PART(hn::Sub(parts[i], b.parts[i]));
  }
  HWY_INLINE Lanes operator*(const Lanes& b) const {
    VARVE_EACH_PART(hn::Mul(parts[i], b.parts[i]));
  }
  HWY_INLINE Lanes operator/(const Lanes& b) const {
    VARVE_EACH_PART(hn::Div(parts[i], b.parts[i]));
  }
  HWY_INLINE Lanes abs() const { VARVE_EACH_PART(hn::Abs(parts[i])); }
  /// 1 where it is 0, and 0 elsewhere.
  HWY_INLINE Lanes is_zero() const {
    VARVE_EACH_PART(hn::IfThenElseZero(hn::Eq(parts[i], hn::Zero(Tag())), hn::Set(Tag(), 1)));
  }
  /// 0 outside these lanes.
  HWY_INLINE Lanes only(std::uint64_t lanes) const {
    VARVE_EACH_PART(keep(parts[i], lanes >> i * kStep));
  }
#undef VARVE_EACH_PART

  HWY_INLINE void store(T* to) const {
    for (std::size_t i = 0; i < kParts; ++i) hn::StoreU(parts[i], Tag(), to + i * kStep);
  }

  static HWY_INLINE Vector keep(Vector values, std::uint64_t lanes) {
    lanes &= (1U << kStep) - 1;
    return hn::IfThenElseZero(
        hn::LoadMaskBits(Tag(), reinterpret_cast<const std::uint8_t*>(&lanes)), values);
  }
};

/// Kahan's sum: floats would stall on a hub with millions of arcs.
template <class Value>
struct ExactSum {
  Value sum;
  Value excess;

  HWY_INLINE explicit ExactSum(const Value& start = Value::all(0))
      : sum(start), excess(Value::all(0)) {}

  HWY_INLINE void add(const Value& term) {
    const Value corrected = term - excess;
    const Value next = sum + corrected;
    excess = (next - sum) - corrected;
    sum = next;
  }
};

template <class T, std::size_t kWidth>
class Pass {
 public:
  explicit Pass(const LanePass<T>& pass)
      : pass_(pass),
        root_end_(pass.shared_in.targets + pass.shared_in.offsets[pass.shared_in.root_slots]) {}

  HWY_FLATTEN LaneTotals run(std::span<const Slot> slots, T* out) const {
    using Output = typename LanePass<T>::Output;
    const Value base = Value::load(pass_.base.data());
    Value change = Value::all(0);
    ExactSum<Value> total;
    ExactSum<Value> in_sinks;
    for (const Slot v : slots) {
      const Value weight = out_weight(v);
      const Value sink = weight.is_zero();
      const Value divisor = weight + sink;
      Value rank = base;
      if (pass_.output == Output::next_shares) {
        rank = (base + Value::all(pass_.damping) * inflow(v))
                   .only(pass_.lanes_of_set[pass_.presence[v]]);
        const Value before = share(v) * divisor;
        if (pass_.shared_loops != nullptr && pass_.shared_loops[v] >= 0)
          rank = before + (rank - before) / (Value::all(1) -
                                             Value::all(pass_.damping) * loop_weight(v) / divisor);
        change = change + (rank - before).abs();
      } else if (pass_.output == Output::first_shares) {
        rank = first_rank(v, weight, base).only(pass_.lanes_of_set[pass_.presence[v]]);
      } else {
        (pass_.output == Output::ranks ? share(v) * divisor : inflow(v) / base)
            .store(std::exchange(out, out + kWidth));
        continue;
      }
      total.add(rank);
      in_sinks.add(rank * sink);
      (rank / divisor).store(std::exchange(out, out + kWidth));
    }
    return {widened(change), widened(total.sum), widened(in_sinks.sum)};
  }

 private:
  using Value = Lanes<T, kWidth>;
  /// How many arcs ahead a share is fetched, and how many are summed plainly.
  static constexpr std::uint32_t kAhead = 24;
  static constexpr std::uint32_t kStretch = 128;

  static std::array<double, kMaxLanes> widened(const Value& value) {
    std::array<T, kWidth> narrow;
    value.store(narrow.data());
    std::array<double, kMaxLanes> wide = {};
    std::ranges::copy(narrow, wide.begin());
    return wide;
  }

  HWY_INLINE Value share(Slot v) const { return Value::load(pass_.shares + v * kWidth); }
  HWY_INLINE void fetch(Slot v) const { __builtin_prefetch(pass_.shares + v * kWidth, 0, 2); }
  HWY_INLINE bool is_weighted() const {
    return sizeof(T) == sizeof(double) && pass_.weights != nullptr;
  }
  HWY_INLINE Value weight(std::uint32_t row) const {
    return Value::all(is_weighted() ? static_cast<T>(pass_.weights[row]) : 1);
  }

  HWY_INLINE Value first_rank(Slot v, const Value& weight, const Value& base) const {
    const Value sink = weight.is_zero();
    if (pass_.seeds == nullptr || pass_.seeds[v].rank == 0)
      return base * (sink + (Value::all(1) - sink) * Value::all(pass_.first_gain));
    const Value rank = Value::all(pass_.seeds[v].rank);
    if (!pass_.keeps_shares) return rank;
    return base + (rank - base).abs() * (weight / Value::all(pass_.seeds[v].weight));
  }

  HWY_INLINE Value loop_weight(Slot v) const {
    const detail::VariedArcs& arcs = pass_.varied_out;
    Value total = Value::all(pass_.shared_loops[v]);
    for (auto arc = static_cast<std::uint32_t>(
             std::lower_bound(arcs.targets + arcs.begin(v), arcs.targets + arcs.end(v), v) -
             arcs.targets);
         arc < arcs.end(v) && arcs.targets[arc] == v; ++arc) {
      total = total + weight(arcs.row(arc)).only(pass_.lanes_of_set[arcs.sets[arc]]);
    }
    return total;
  }

  HWY_INLINE Value out_weight(Slot v) const {
    const detail::VariedArcs& arcs = pass_.varied_out;
    ExactSum<Value> total{Value::all(pass_.shared_out[v])};
    for (std::uint32_t arc = arcs.begin(v), end = arcs.end(v); arc < end;) {
      Value part = Value::all(0);
      for (const std::uint32_t stop = std::min(end, arc + kStretch); arc < stop; ++arc)
        part = part + weight(arcs.row(arc)).only(pass_.lanes_of_set[arcs.sets[arc]]);
      total.add(part);
    }
    return total.sum;
  }

  /// The root's lists lie end to end, so fetching runs on into the next vertices' arcs.
  HWY_INLINE Value sum_stretch(detail::Arcs arcs) const {
    const Slot* targets = arcs.targets;
    const bool in_root =
        std::less_equal<>()(pass_.shared_in.targets, targets) && std::less<>()(targets, root_end_);
    const Slot* ahead =
        in_root && root_end_ - targets > kAhead + kStretch ? targets + kAhead : targets;
    Value even = Value::all(0);
    Value odd = even;
    std::uint32_t i = 0;
    if (is_weighted()) {
      for (; i < arcs.size; ++i) {
        fetch(ahead[i]);
        even = even + share(targets[i]) * weight(arcs.row(i));
      }
    }
    for (; i + 1 < arcs.size; i += 2) {
      fetch(ahead[i]);
      fetch(ahead[i + 1]);
      even = even + share(targets[i]);
      odd = odd + share(targets[i + 1]);
    }
    if (i == arcs.size) return even + odd;
    fetch(ahead[i]);
    return even + odd + share(targets[i]);
  }

  struct AddRun {
    const Pass& pass;
    ExactSum<Value>& total;

    bool operator()(detail::Arcs run) const {
      for (std::uint32_t at = 0; at < run.size; at += kStretch)
        total.add(pass.sum_stretch(run.slice(at, std::min(run.size, at + kStretch))));
      return false;
    }
  };

  HWY_INLINE Value inflow(Slot v) const {
    ExactSum<Value> total;
    pass_.shared_in.any_run(v, AddRun{*this, total});
    const detail::VariedArcs& arcs = pass_.varied_in;
    for (std::uint32_t arc = arcs.begin(v), end = arcs.end(v); arc < end;) {
      Value part = Value::all(0);
      for (const std::uint32_t stop = std::min(end, arc + kStretch); arc < stop; ++arc) {
        fetch(arcs.targets[std::min(arc + kAhead, pass_.varied_count - 1)]);
        part = part + (share(arcs.targets[arc]) * weight(arcs.row(arc)))
                          .only(pass_.lanes_of_set[arcs.sets[arc]]);
      }
      total.add(part);
    }
    return total.sum;
  }

  const LanePass<T> pass_;
  const Slot* root_end_;
};

LaneTotals pass_of_floats(const LanePass<float>& pass, std::span<const Slot> slots, float* out) {
  if (pass.width == 16) return Pass<float, 16>(pass).run(slots, out);
  return pass.width == 8 ? Pass<float, 8>(pass).run(slots, out)
                         : Pass<float, 4>(pass).run(slots, out);
}

LaneTotals pass_of_doubles(const LanePass<double>& pass, std::span<const Slot> slots, double* out) {
  return pass.width == 8 ? Pass<double, 8>(pass).run(slots, out)
                         : Pass<double, 4>(pass).run(slots, out);
}

}  // namespace varve::engines::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varve::engines {

HWY_EXPORT(pass_of_floats);
HWY_EXPORT(pass_of_doubles);

LaneTotals run_pass(const LanePass<float>& pass, std::span<const detail::Slot> slots, float* out) {
  return HWY_DYNAMIC_DISPATCH(pass_of_floats)(pass, slots, out);
}

LaneTotals run_pass(const LanePass<double>& pass, std::span<const detail::Slot> slots,
                    double* out) {
  return HWY_DYNAMIC_DISPATCH(pass_of_doubles)(pass, slots, out);
}

}  // namespace varve::engines
#endif
