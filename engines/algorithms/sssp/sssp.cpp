// Delta-stepping (Meyer and Sanders, 2003): vertices wait in buckets of distance, and the nearest
// bucket is relaxed in parallel. Only a window of buckets exists at a time, and what lies beyond it
// waits in a heap, so weights of any spread need no more memory.
#include "engines/algorithms/sssp/sssp.h"

#include <algorithm>
#include <limits>
#include <queue>

#include "engines/algorithms/relaxed.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::size_t kWindow = 1024;

struct Visit {
  double distance;
  Slot vertex;

  bool operator<(const Visit& other) const { return distance > other.distance; }
};

/// One thread's waiting vertices, on cache lines of their own.
struct alignas(64) Queues {
  std::vector<std::vector<Visit>> buckets = std::vector<std::vector<Visit>>(kWindow);
  std::priority_queue<Visit> beyond;
};

/// Narrow buckets repeat no work, and wide ones give threads enough to do. Dense graphs fill even
/// narrow ones.
double choose_width(const GraphContext& context, std::span<const double> weights) {
  const auto out = context.graph().out();
  const Slot slots = context.graph().slot_count();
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
  const double degree = std::max(2.0, static_cast<double>(context.arc_count()) /
                                          static_cast<double>(context.version().vertex_count));
  return std::clamp(sample[sample.size() / 2] * (8 / (degree * degree)), 1e-300, 1e300);
}

class Stepper {
 public:
  Stepper(const HybridGraph& graph, std::span<const double> weights, double width,
          BigVector<double>& distances)
      : out_(graph.out()),
        weights_(weights.data()),
        per_width_(1 / width),
        distances_(distances.data()) {}

  void from(Slot source) {
    distances_[source] = 0;
    queues_.front().beyond.push({0, source});
    while (move_window()) {
      for (std::size_t bucket = 0; bucket < kWindow; ++bucket) {
        while (take(bucket)) relax_frontier();
      }
    }
  }

 private:
  double place_of(double distance) const { return (distance - origin_) * per_width_; }

  void enqueue(Queues& queues, Visit visit) const {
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
      for (const Visit visit : std::span(frontier_).subspan(from, to - from)) {
        if (relaxed::load(distances_[visit.vertex]) == visit.distance) relax(visit, queues);
      }
    });
  }

  void relax(Visit visit, Queues& queues) const {
    out_.for_each_run(visit.vertex,
                      [&, weights = weights_, distances = distances_](detail::Arcs arcs) {
                        for (std::uint32_t i = 0; i < arcs.size; ++i) {
                          const Visit next{visit.distance + weights[arcs.row(i)], arcs.targets[i]};
                          if (relaxed::lower(distances[next.vertex], next.distance))
                            enqueue(queues, next);
                        }
                      });
  }

  detail::Adjacency out_;
  const double* weights_;
  double per_width_;
  double* distances_;
  double origin_ = 0;
  std::vector<Queues> queues_ = std::vector<Queues>(storage::thread_count());
  std::vector<Visit> frontier_;
};

}  // namespace

BigVector<double> sssp(GraphContext& context, const Sssp& settings) {
  const auto weights = context.weights(settings.weight);
  BigVector<double> distances(context.graph().slot_count(), kInfinity);
  if (const auto source = context.find(settings.source)) {
    Stepper(context.graph(), weights, choose_width(context, weights), distances).from(*source);
  }
  return distances;
}

}  // namespace varve::engines
