// Ranks differ everywhere within a few rounds, so versions share the reading of arcs and not their
// state. To converge, a round goes through the vertices in phases that each see the shares of the
// phases before (block Gauss-Seidel). That takes fewer rounds and half the memory, and still gives
// the same answer on any number of threads.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>
#include "engines/kairos/lanes/lane_blocks.h"
#include "engines/kairos/lanes/lane_pass.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

constexpr std::size_t kPhases = 64;

template <class T>
class RankLanes {
 public:
  using Output = typename LanePass<T>::Output;

  RankLanes(GroupRun& run, const Ranking& ranking, std::size_t widest)
      : run_(run),
        ranking_(ranking),
        group_(run.group()),
        blocks_(run),
        block_totals_(blocks_.count()),
        shared_out_(group_.graph().slot_count()),
        lanes_of_set_(group_.sets().size()),
        shares_(shared_out_.size() * widest) {
    const GraphView& view = run.view_common(run.all());
    const auto weights = ranking.weights(run.context());
    storage::parallel_each(view.slots, [&](std::size_t v) {
      shared_out_[v] = static_cast<T>(total_weight(view.out, static_cast<Slot>(v), weights));
    });
    pass_ = {.shared_in = view.in.shared,
             .varied_in = group_.in(),
             .varied_out = group_.out(),
             .varied_count = group_.in().begin(view.slots),
             .lanes_of_set = lanes_of_set_.data(),
             .presence = group_.presence().data(),
             .weights = weights.empty() ? nullptr : weights.data(),
             .shared_out = shared_out_.data(),
             .keeps_shares = !view.directed && weights.empty(),
             .damping = static_cast<T>(ranking.settings.damping)};
    if (!ranking.settings.iterations) find_loops(view, weights);
  }

  /// Runs the versions in [first, first + count). Returns the change in the last round, or nothing
  /// where they did not converge within the rounds that one version could need.
  std::optional<double> converge(std::size_t first, std::size_t count, std::size_t width,
                                 double tolerance) {
    start(first, count, width);
    if (const auto rounds = ranking_.settings.iterations) {
      for (unsigned i = 0; i < *rounds; ++i) round(true);
      return 0;
    }
    const double shrink = std::max(ranking_.settings.damping, 0.5);
    for (double bound = 4; bound >= std::max(tolerance, 1e-18); bound *= shrink) {
      const double change = round(false);
      if (std::isnan(change)) break;
      if (change < tolerance) return change;
    }
    return std::nullopt;
  }

  void deliver() {
    const std::size_t width = pass_.width;
    std::array<double, kMaxLanes> scales = {};
    for (std::size_t lane = 0; lane < count_; ++lane)
      scales.at(lane) = ranking_.influence ? 1 : 1 / (giant_.rank.at(lane) + rest_.rank.at(lane));
    if (!ranking_.settings.iterations) keep_seeds();
    sweep(ranking_.influence ? Output::influence : Output::ranks, ranking_.influence ? 1 : kPhases);
    for (std::size_t lane = 0; lane < count_; ++lane) {
      const double scale = scales.at(lane);
      BigVector<double> values(shared_out_.size(),
                               ranking_.influence ? 0 : pass_.base.at(lane) * scale);
      storage::parallel_each(blocks_.slots.size(), [&](std::size_t i) {
        values[blocks_.slots[i]] = shares_[blocks_.slots[i] * width + lane] * scale;
      });
      run_.deliver(first_ + lane, std::move(values));
    }
  }

 private:
  static constexpr double kMostDrift = 1e12;

  double damping() const { return ranking_.settings.damping; }
  double vertex_count(std::size_t lane) const {
    return static_cast<double>(
        std::max<std::uint64_t>(1, group_.version(first_ + lane).vertex_count));
  }

  void find_loops(const GraphView& shared, std::span<const double> weights) {
    shared_loops_.resize(shared.slots);
    std::atomic<bool> any = false;
    storage::parallel_each(shared.slots, [&, varied = group_.out()](std::size_t i) {
      const auto v = static_cast<Slot>(i);
      bool found =
          std::binary_search(varied.targets + varied.begin(v), varied.targets + varied.end(v), v);
      double total = 0;
      shared.out.for_each_run(v, [&](detail::Arcs run) {
        if (run.size == 0 || run.targets[run.size - 1] < v) return;
        for (const Slot& loop : std::ranges::equal_range(run.targets, run.targets + run.size, v)) {
          total +=
              weights.empty() ? 1 : weights[run.row(static_cast<std::size_t>(&loop - run.targets))];
          found = true;
        }
      });
      shared_loops_[v] = found ? static_cast<T>(total) : -1;
      if (found) any.store(true, std::memory_order_relaxed);
    });
    if (any)
      pass_.shared_loops = shared_loops_.data();
    else
      shared_loops_ = BigVector<T>();
  }

  void start(std::size_t first, std::size_t count, std::size_t width) {
    first_ = first;
    count_ = count;
    std::ranges::transform(group_.sets(), lanes_of_set_.begin(), [&](VersionSet set) {
      return static_cast<std::uint64_t>(set >> first) & ((1U << count) - 1);
    });

    pass_.shares = shares_.data();
    pass_.width = width;
    pass_.seeds = seeds_.empty() ? nullptr : seeds_.data();
    pass_.base.fill(seed_base_);
    // A part of the graph that keeps its rank then starts with the right amount.
    pass_.first_gain = ranking_.settings.iterations ? 1 : static_cast<T>(1 / (1 - damping()));
    for (std::size_t lane = 0; lane < count && seeds_.empty(); ++lane)
      pass_.base.at(lane) = static_cast<T>(1 / vertex_count(lane));
    sweep(Output::first_shares, kPhases);
  }

  /// The next lanes start from the last of these.
  void keep_seeds() {
    const std::size_t lane = count_ - 1;
    seeds_.clear();
    if (group_.version(first_ + lane).vertex_count == 0) return;
    run_.view_version(first_ + lane);
    const auto weights = ranking_.weights(run_.context());
    seeds_.resize(shared_out_.size());
    seed_base_ = pass_.base.at(lane);
    storage::parallel_each(blocks_.slots.size(), [&](std::size_t i) {
      const Slot v = blocks_.slots[i];
      const auto weight = static_cast<T>(total_weight(run_.context().view().out, v, weights));
      seeds_[v] = {shares_[v * pass_.width + lane] * weight, weight};
    });
  }

  /// The phases let the giant component's total drift. The base follows it, and so at once does the
  /// rest of the graph, which left alone would lag by a factor of the damping in each round.
  /// Returns each lane's change from that.
  std::array<double, kMaxLanes> set_base(bool synchronous) {
    std::array<double, kMaxLanes> changes = {};
    std::array<T, kMaxLanes> factors = {};
    const auto giant_size = static_cast<double>(blocks_.starts[blocks_.giant_blocks]);
    for (std::size_t lane = 0; lane < count_; ++lane) {
      const auto handed_out = [&](const LaneTotals& part) {
        return (1 - damping()) * part.rank.at(lane) + damping() * part.sink_rank.at(lane);
      };
      const double before = pass_.base.at(lane);
      const double room = vertex_count(lane) - handed_out(rest_) / before;
      const bool scales =
          !synchronous && handed_out(giant_) > 0 &&
          room > std::max(giant_size / 2,
                          (vertex_count(lane) - static_cast<double>(blocks_.idle)) / 4);
      const double base = scales ? handed_out(giant_) / room
                                 : (handed_out(giant_) + handed_out(rest_)) / vertex_count(lane);
      if (base > 0) pass_.base.at(lane) = static_cast<T>(base);
      factors.at(lane) = scales ? static_cast<T>(base / before) : 1;
      changes.at(lane) =
          std::abs(pass_.base.at(lane) - before) *
          (scales ? rest_.rank.at(lane) / before : static_cast<double>(blocks_.idle));
    }
    for (const Slot v : std::span(blocks_.slots).subspan(blocks_.starts[blocks_.giant_blocks])) {
      for (std::size_t lane = 0; lane < count_; ++lane)
        shares_[v * pass_.width + lane] *= factors[lane];
    }
    return changes;
  }

  /// Returns the largest change in any lane. Near a damping of 1 a total may run away, and that
  /// gives NaN.
  double round(bool synchronous) {
    const auto changes = set_base(synchronous);
    // Small components converge slowly, and cost next to nothing, so they get rounds of their own.
    const std::size_t small = blocks_.count() - blocks_.giant_blocks;
    pass_.output = Output::next_shares;
    for (std::size_t left = synchronous || small == 0
                                ? 0
                                : std::min<std::size_t>(8, blocks_.giant_blocks / small / 8);
         left > 0; --left)
      run_phase(blocks_.giant_blocks, small);
    sweep(Output::next_shares, synchronous ? 1 : kPhases);
    double largest = 0;
    for (std::size_t lane = 0; lane < count_; ++lane) {
      const double change = changes.at(lane) + giant_.change.at(lane) + rest_.change.at(lane);
      const double total = giant_.rank.at(lane) + rest_.rank.at(lane);
      if (group_.version(first_ + lane).vertex_count == 0) continue;
      if (!(total > 1 / kMostDrift && total < kMostDrift && change >= 0)) return NAN;
      largest = std::max(largest, change / total);
    }
    return largest;
  }

  void sweep(Output output, std::size_t phases) {
    pass_.output = output;
    const std::size_t per_phase =
        std::max<std::size_t>(4, storage::block_count(blocks_.count(), phases));
    for (std::size_t first = 0; first < blocks_.count(); first += per_phase)
      run_phase(first, std::min(per_phase, blocks_.count() - first));
    giant_ = rest_ = {};
    for (std::size_t lane = 0; lane < count_; ++lane)
      rest_.rank.at(lane) = rest_.sink_rank.at(lane) =
          static_cast<double>(blocks_.idle) * pass_.base.at(lane);
    for (std::size_t i = 0; i < blocks_.count(); ++i)
      (i < blocks_.giant_blocks ? giant_ : rest_) += block_totals_[i];
  }

  void run_phase(std::size_t first, std::size_t count) {
    const std::size_t width = pass_.width;
    const auto place = [&](std::size_t i) {
      return (blocks_.starts[first + i] - blocks_.starts[first]) * width;
    };
    if (fresh_.size() < place(count)) fresh_ = BigVector<T>(place(count));
    storage::parallel_tasks(count, [&](std::size_t i) {
      block_totals_[first + i] = run_pass(pass_, blocks_.block(first + i), &fresh_[place(i)]);
    });
    storage::parallel_tasks(count, [&](std::size_t i) {
      const T* from = &fresh_[place(i)];
      const auto slots = blocks_.block(first + i);
      for (std::size_t start = 0, end = 1; start < slots.size(); start = end++) {
        while (end < slots.size() && slots[end] == slots[end - 1] + 1) ++end;
        std::memcpy(&shares_[slots[start] * width], from + start * width,
                    (end - start) * width * sizeof(T));
      }
    });
  }

  GroupRun& run_;
  const Ranking& ranking_;
  const storage::VersionGroup& group_;
  LaneBlocks blocks_;
  std::vector<LaneTotals> block_totals_;
  BigVector<T> shared_out_;
  std::vector<std::uint64_t> lanes_of_set_;
  LaneTotals giant_;
  LaneTotals rest_;
  LanePass<T> pass_;
  BigVector<T> shares_;
  BigVector<T> fresh_;
  BigVector<T> shared_loops_;
  BigVector<typename LanePass<T>::Seed> seeds_;
  T seed_base_ = 1;
  std::size_t first_ = 0;
  std::size_t count_ = 0;
};

template <class T>
double run_in_lanes(GroupRun& run, const Ranking& ranking, double collapse,
                    std::size_t memory_bytes) {
  constexpr std::size_t kFewestLanes = 4;
  const std::size_t copies = ranking.influence || ranking.settings.iterations ? 2 : 1;
  const std::size_t lane_bytes =
      std::max<std::size_t>(1, copies * run.group().graph().slot_count() * sizeof(T));
  const std::size_t widest = std::min(64 / sizeof(T), std::bit_floor(memory_bytes / lane_bytes));
  if (widest < kFewestLanes) return run.run_apart(), 0;

  RankLanes<T> lanes(run, ranking, widest);
  const PageRank& settings = ranking.settings;
  const std::size_t size = run.group().size();
  double loss = 0;
  for (std::size_t first = 0, count = 0; first < size; first += count) {
    // The narrow batch comes first, since the first is the one that starts cold.
    count = (size - first - 1) % widest + 1;
    const auto change = lanes.converge(first, count, std::max(kFewestLanes, std::bit_ceil(count)),
                                       std::max(settings.tolerance, collapse));
    if (!change) return run.run_apart(first, size), loss;
    if (*change >= settings.tolerance) loss = std::max(loss, *change / (1 - settings.damping));
    lanes.deliver();
  }
  return loss;
}

}  // namespace

double share_ranks(GroupRun& run, const Ranking& ranking, double collapse,
                   std::size_t memory_bytes) {
  const std::string& weight = ranking.settings.weight;
  // The lanes hold ranks as multiples of a base, which is 0 where nothing is handed out.
  if (ranking.settings.damping == 1) return run.run_apart(), 0;
  if (!weight.empty() && !run.weights_fit({weight, true})) return run.run_apart(), 0;
  return ranking.needs_doubles() ? run_in_lanes<double>(run, ranking, collapse, memory_bytes)
                                 : run_in_lanes<float>(run, ranking, collapse, memory_bytes);
}

}  // namespace varve::engines
