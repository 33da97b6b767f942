// Delta-stepping (Meyer and Sanders, 2003): vertices wait in buckets of distance, and the nearest
// bucket is relaxed in parallel. Only a window of buckets exists at a time, and what lies beyond it
// waits in a heap, so weights of any spread need no more memory.
#include "engines/algorithms/sssp/sssp.h"

#include <algorithm>
#include <limits>
#include <queue>

#include "engines/algorithms/relaxed.h"
#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"

namespace varve::engines {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::size_t kWindow = 1024;

/// One thread's waiting vertices, on cache lines of their own.
struct alignas(64) Queues {
  std::vector<std::vector<Reach>> buckets = std::vector<std::vector<Reach>>(kWindow);
  std::priority_queue<Reach> beyond;
};

/// Narrow buckets repeat no work, and wide ones give threads enough to do. Dense graphs fill even
/// narrow ones.
double choose_width(const GraphView& view, std::span<const double> weights) {
  const ArcView& out = view.out;
  const Slot slots = view.slots;
  std::vector<double> sample;
  for (std::size_t v = 0; v < slots; v += slots / 256 + 1) {
    out.any_run(static_cast<Slot>(v), [&](detail::Arcs arcs) {
      const double weight = arcs.size > 0 ? weights[arcs.row(arcs.size / 2)] : 0;
      if (weight > 0 && weight < kInfinity) sample.push_back(weight);
      return arcs.size > 0;
    });
  }
  if (sample.empty()) return 1;
  std::ranges::sort(sample);
  const double degree = std::max(2.0, static_cast<double>(view.rough_arcs) / slots);
  return std::clamp(sample[sample.size() / 2] * (8 / (degree * degree)), 1e-300, 1e300);
}

class Stepper {
 public:
  Stepper(const GraphView& view, std::span<const double> weights, BigVector<double>& distances)
      : out_(view.out),
        weights_(weights.data()),
        per_width_(1 / choose_width(view, weights)),
        distances_(distances.data()) {}

  void from(std::span<const Reach> starts) {
    queues_.front().beyond = std::priority_queue<Reach>(starts.begin(), starts.end());
    while (move_window()) {
      for (std::size_t bucket = 0; bucket < kWindow; ++bucket) {
        while (take(bucket)) relax_frontier();
      }
    }
  }

 private:
  double place_of(double distance) const { return (distance - origin_) * per_width_; }

  void enqueue(Queues& queues, Reach visit) const {
    const double place = place_of(visit.distance);
    if (place < kWindow) {
      queues.buckets[static_cast<std::size_t>(place)].push_back(visit);
    } else {
      queues.beyond.push(visit);
    }
  }

  /// Starts the window at the nearest vertex that still waits, if one does.
  bool move_window() {
    origin_ = kInfinity;
    for (auto& [buckets, beyond] : queues_) {
      while (!beyond.empty() && distances_[beyond.top().vertex] < beyond.top().distance)
        beyond.pop();
      if (!beyond.empty()) origin_ = std::min(origin_, beyond.top().distance);
    }
    for (Queues& queues : queues_) {
      for (auto& beyond = queues.beyond;
           !beyond.empty() && place_of(beyond.top().distance) < kWindow; beyond.pop()) {
        enqueue(queues, beyond.top());
      }
    }
    return origin_ < kInfinity;
  }

  bool take(std::size_t bucket) {
    frontier_.clear();
    for (Queues& queues : queues_) {
      auto& waiting = queues.buckets[bucket];
      frontier_.insert(frontier_.end(), waiting.begin(), waiting.end());
      waiting.clear();
    }
    return !frontier_.empty();
  }

  void relax_frontier() {
    storage::parallel_blocks(frontier_.size(), 64, [&](std::size_t from, std::size_t to) {
      Queues& queues = queues_[storage::thread_index()];
      for (std::size_t i = from; i < to; ++i) {
        fetch_after(i);
        const Reach visit = frontier_[i];
        if (relaxed::load(distances_[visit.vertex]) == visit.distance) relax(visit, queues);
      }
    });
  }

  /// Most lists are short, and lie far apart. Where one starts is fetched before the list itself.
  void fetch_after(std::size_t i) const {
    constexpr std::size_t kAhead = 6;
    if (i + 2 * kAhead >= frontier_.size()) return;
    const detail::Adjacency& graph = out_.shared;
    const Slot later = frontier_[i + 2 * kAhead].vertex;
    storage::prefetch_memory(distances_ + later);
    storage::prefetch_memory(graph.entry_of + later);
    if (later < graph.root_slots) storage::prefetch_memory(graph.offsets + later);
    const Slot sooner = frontier_[i + kAhead].vertex;
    if (sooner >= graph.root_slots) return;
    const detail::Arcs arcs = graph.root_list(sooner);
    storage::prefetch_memory(arcs.targets);
    storage::prefetch_memory(arcs.rows);
  }

  void relax(Reach visit, Queues& queues) const {
    out_.for_each_run(visit.vertex,
                      [&, weights = weights_, distances = distances_](detail::Arcs arcs) {
                        for (std::uint32_t i = 0; i < arcs.size; ++i) {
                          if (i + 32 < arcs.size)
                            storage::prefetch_memory(distances + arcs.targets[i + 32]);
                          const Reach next{visit.distance + weights[arcs.row(i)], arcs.targets[i]};
                          if (relaxed::lower(distances[next.vertex], next.distance))
                            enqueue(queues, next);
                        }
                      });
  }

  ArcView out_;
  const double* weights_;
  double per_width_;

  double* distances_;
  double origin_ = 0;
  std::vector<Queues> queues_ = std::vector<Queues>(storage::thread_count());
  std::vector<Reach> frontier_;
};

}  // namespace

void shorten_from(std::span<const Reach> starts, const GraphView& view,
                  std::span<const double> weights, BigVector<double>& distances) {
  if (!starts.empty()) Stepper(view, weights, distances).from(starts);
}

BigVector<double> sssp(const GraphView& view, std::span<const double> weights,
                       std::optional<Slot> source) {
  BigVector<double> distances(view.slots, kInfinity);
  if (!source) return distances;
  distances[*source] = 0;
  shorten_from(std::array{Reach{0, *source}}, view, weights, distances);
  return distances;
}

}  // namespace varve::engines
