// Ranks differ everywhere within a few rounds, so versions share the reading of arcs and not their
// state. To converge, a round goes through the vertices in phases that each see the shares of the
// phases before (block Gauss-Seidel). That takes fewer rounds, and half the memory, and still gives
// the same answer on any number of threads.
#include <algorithm>
#include <cmath>
#include <cstring>
#include "engines/kairos/lanes/lane_pass.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

constexpr std::uint64_t kBlockWork = 16384;
constexpr std::uint64_t kWorkPerVertex = 16;
constexpr std::size_t kPhases = 16;

template <class T>
class RankLanes {
 public:
  using Output = typename LanePass<T>::Output;

  RankLanes(GroupRun& run, const Ranking& ranking)
      : run_(run),
        ranking_(ranking),
        group_(run.group()),
        shared_out_(group_.graph().slot_count()),
        lanes_of_set_(group_.sets().size()) {
    const GraphView& view = run.view_union();
    const auto weights = ranking.weights(run.context());
    storage::parallel_each(view.slots, [&](std::size_t v) {
      shared_out_[v] =
          static_cast<T>(total_weight({view.out.shared}, static_cast<Slot>(v), weights));
    });
    find_blocks(view);
    pass_ = {.shared_in = view.in.shared,
             .varied_in = group_.in(),
             .varied_out = group_.out(),
             .varied_count = group_.in().begin(view.slots),
             .lanes_of_set = lanes_of_set_.data(),
             .presence = group_.presence().data(),
             .weights = weights.empty() ? nullptr : weights.data(),
             .shared_out = shared_out_.data(),
             .damping = static_cast<T>(ranking.settings.damping)};
  }

  /// Runs the versions in [first, first + count). Returns the change in the last round, or nothing
  /// where they did not converge within the rounds that one version could need.
  std::optional<double> converge(std::size_t first, std::size_t count, std::size_t width,
                                 double tolerance) {
    start(first, count, width);
    if (const auto rounds = ranking_.settings.iterations) {
      for (unsigned i = 0; i < *rounds; ++i) round(1);
      return 0;
    }
    const double damping = std::max(ranking_.settings.damping, 0.5);
    for (double bound = 4; bound >= std::max(tolerance, 1e-18); bound *= damping) {
      if (const double change = round(kPhases); change < tolerance) return change;
    }
    return std::nullopt;
  }

  void deliver() {
    const std::size_t width = pass_.width;
    const std::array<T, kMaxLanes> idle_ranks = pass_.base;
    const LaneTotals totals = totals_;
    if (ranking_.influence) set_base();
    sweep(ranking_.influence ? Output::influence : Output::ranks, ranking_.influence ? 1 : kPhases);
    for (std::size_t lane = 0; lane < count_; ++lane) {
      const double scale = ranking_.influence ? 1 : 1 / totals.rank.at(lane);
      BigVector<double> values(shared_out_.size(),
                               ranking_.influence ? 0 : idle_ranks.at(lane) * scale);
      storage::parallel_each(busy_.size(), [&](std::size_t i) {
        values[busy_[i]] = shares_[busy_[i] * width + lane] * scale;
      });
      if (lane + 1 == count_ && !ranking_.influence && !ranking_.settings.iterations &&
          totals.rank.at(lane) > 0)
        seeds_ = values;
      run_.deliver(first_ + lane, std::move(values));
    }
  }

 private:
  /// A vertex that is in every version, and has an edge in none, needs no lanes.
  void find_blocks(const GraphView& view) {
    std::uint64_t work = kBlockWork;
    for (Slot v = 0; v < view.slots; ++v) {
      const std::uint64_t arcs = view.in.degree(v);
      if (arcs == 0 && view.out.degree(v) == 0 &&
          group_.presence()[v] == storage::VersionGroup::kAll)
        continue;
      if (work >= kBlockWork) {
        block_starts_.push_back(busy_.size());
        work = 0;
      }
      work += arcs + kWorkPerVertex;
      busy_.push_back(v);
    }
    block_totals_.resize(block_starts_.size());
    block_starts_.push_back(busy_.size());
  }

  void start(std::size_t first, std::size_t count, std::size_t width) {
    first_ = first;
    count_ = count;
    std::ranges::transform(group_.sets(), lanes_of_set_.begin(), [&](VersionSet set) {
      return static_cast<std::uint64_t>(set >> first) & ((1U << count) - 1);
    });
    shares_.resize(std::max(shares_.size(), shared_out_.size() * width));

    pass_.shares = shares_.data();
    pass_.width = width;
    pass_.seeds = seeds_.empty() ? nullptr : seeds_.data();
    pass_.base.fill(1);
    for (std::size_t lane = 0; lane < count; ++lane)
      pass_.base.at(lane) = static_cast<T>(per_vertex(lane));
    sweep(Output::first_shares, kPhases);
  }

  double per_vertex(std::size_t lane) const {
    return 1 / static_cast<double>(
                   std::max<std::uint64_t>(1, group_.version(first_ + lane).vertex_count));
  }

  /// The total may drift from 1 between phases, so the base follows it, and results are scaled.
  void set_base() {
    const double damping = ranking_.settings.damping;
    for (std::size_t lane = 0; lane < count_; ++lane) {
      pass_.base.at(lane) = static_cast<T>(
          ((1 - damping) * totals_.rank.at(lane) + damping * totals_.sink_rank.at(lane)) *
          per_vertex(lane));
    }
  }

  /// Returns the largest change in any lane.
  double round(std::size_t phases) {
    const std::array<T, kMaxLanes> before = pass_.base;
    set_base();
    sweep(Output::next_shares, phases);
    double largest = 0;
    for (std::size_t lane = 0; lane < count_; ++lane) {
      const double change =
          totals_.change.at(lane) + idle_count() * std::abs(pass_.base.at(lane) - before.at(lane));
      if (change > 0) largest = std::max(largest, change / totals_.rank.at(lane));
    }
    return largest;
  }

  double idle_count() const { return static_cast<double>(shared_out_.size() - busy_.size()); }

  void sweep(Output output, std::size_t phases) {
    pass_.output = output;
    const std::size_t width = pass_.width;
    const std::size_t blocks = block_totals_.size();
    const std::size_t per_phase = std::max<std::size_t>(2, storage::block_count(blocks, phases));
    for (std::size_t first = 0; first < blocks; first += per_phase) {
      const std::size_t count = std::min(per_phase, blocks - first);
      const std::size_t offset = block_starts_[first];
      const std::size_t needed = (block_starts_[first + count] - offset) * width;
      if (fresh_.size() < needed) fresh_ = BigVector<T>(needed);
      const auto for_each_block = [&](const auto& body) {
        storage::parallel_tasks(count, [&](std::size_t i) {
          const std::size_t start = block_starts_[first + i];
          body(first + i, std::span(busy_).subspan(start, block_starts_[first + i + 1] - start),
               &fresh_[(start - offset) * width]);
        });
      };
      for_each_block([&](std::size_t block, std::span<const Slot> slots, T* out) {
        block_totals_[block] = run_pass(pass_, slots, out);
      });
      for_each_block([&](std::size_t, std::span<const Slot> slots, const T* from) {
        for (const Slot v : slots) {
          for (std::size_t lane = 0; lane < width; lane += 4, from += 4)
            std::memcpy(&shares_[v * width + lane], from, 4 * sizeof(T));
        }
      });
    }
    totals_ = {};
    for (std::size_t lane = 0; lane < count_; ++lane) {
      totals_.rank.at(lane) = totals_.sink_rank.at(lane) = idle_count() * pass_.base.at(lane);
      for (const LaneTotals& block : block_totals_) {
        totals_.change.at(lane) += block.change.at(lane);
        totals_.rank.at(lane) += block.rank.at(lane);
        totals_.sink_rank.at(lane) += block.sink_rank.at(lane);
      }
    }
  }

  GroupRun& run_;
  const Ranking& ranking_;
  const storage::VersionGroup& group_;
  BigVector<T> shared_out_;
  std::vector<std::uint64_t> lanes_of_set_;
  BigVector<Slot> busy_;
  std::vector<std::size_t> block_starts_;
  std::vector<LaneTotals> block_totals_;
  LaneTotals totals_;
  LanePass<T> pass_;
  BigVector<T> shares_;
  BigVector<T> fresh_;
  BigVector<double> seeds_;  ///< The ranks of the version before, for a warm start.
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

  RankLanes<T> lanes(run, ranking);
  const PageRank& settings = ranking.settings;
  double loss = 0;
  for (std::size_t first = 0, count = 0; first < run.group().size(); first += count) {
    count = std::min(widest, run.group().size() - first);
    const auto change = lanes.converge(first, count, std::max(kFewestLanes, std::bit_ceil(count)),
                                       std::max(settings.tolerance, collapse));
    if (!change) return run.run_apart(first, run.group().size()), loss;
    if (*change >= settings.tolerance) loss = std::max(loss, *change / (1 - settings.damping));
    lanes.deliver();
  }
  return loss;
}

}  // namespace

double share_ranks(GroupRun& run, const Ranking& ranking, double collapse,
                   std::size_t memory_bytes) {
  const std::string& weight = ranking.settings.weight;
  if (!weight.empty() && !run.weights_fit({weight, true})) return run.run_apart(), 0;
  return ranking.needs_doubles() ? run_in_lanes<double>(run, ranking, collapse, memory_bytes)
                                 : run_in_lanes<float>(run, ranking, collapse, memory_bytes);
}

}  // namespace varve::engines
