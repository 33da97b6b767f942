// Triangles and clustering. Only a triangle with a changed pair counts differently, and the first
// of its changed pairs accounts for it, so all pairs can be worked on at once.
#include <algorithm>

#include "engines/algorithms/per_thread.h"
#include "engines/algorithms/relaxed.h"
#include "engines/algorithms/share_sum.h"
#include "engines/algorithms/simple_graph.h"
#include "engines/algorithms/triangles/triangles.h"
#include "engines/incremental/changed_pairs.h"
#include "engines/incremental/live_values.h"
#include "storage/util/sort.h"

namespace varve::engines {
namespace {

/// One thread's work on the pairs of one hub at a time.
class TriangleFinder {
 public:
  struct Shared {
    const GraphView& view;
    const ChangedPairs& pairs;
    bool count_ways;
    BigVector<std::uint64_t>& links;
    BigVector<std::uint8_t>& is_touched;
  };

  std::vector<Slot> touched;

  /// The pairs in [first, last) are those of one hub.
  void run(const Shared& shared, std::uint32_t first, std::uint32_t last) {
    shared_ = &shared;
    marks_.resize(shared.view.slots, 0);
    const auto pairs = shared.pairs.all().subspan(first, last - first);
    const Slot hub = pairs.front().hub;
    at_hub_ = shared.pairs.at(hub);
    std::uint64_t other_arcs = 0;
    for (const ChangedPair& pair : pairs) other_arcs += arcs_at(shared.view, pair.other) + 8;
    const bool probes = arcs_at(shared.view, hub) > kProbeCost * other_arcs;
    if (probes) {
      for (const ChangedPair& pair : pairs) probe(hub, pair.other);
    } else {
      for_each_arc_at(hub, [marks = marks_.data()](Slot u, std::uint8_t way) { marks[u] |= way; });
    }
    for (const auto& changed : at_hub_) marks_[changed.neighbor] |= kChanged;
    marks_[hub] = 0;

    for (std::uint32_t pair = first; pair < last; ++pair) count_at(pair);

    if (!probes)
      for_each_arc_at(hub, [marks = marks_.data()](Slot u, std::uint8_t) { marks[u] = 0; });
    for (; !probed_.empty(); probed_.pop_back()) marks_[probed_.back()] = 0;
    for (const auto& changed : at_hub_) marks_[changed.neighbor] = 0;
  }

 private:
  /// A mark has these bits for the vertex and the hub, and the same further up for the other end.
  static constexpr std::uint8_t kOut = 1;
  static constexpr std::uint8_t kIn = 2;
  static constexpr std::uint8_t kChanged = 4;
  static constexpr int kOtherShift = 3;
  static constexpr std::uint8_t kHubBits = 7;
  /// A search in the hub's list costs as much as marking this many of its arcs.
  static constexpr std::uint64_t kProbeCost = 24;

  template <class Visit>
  void for_each_arc_at(Slot v, const Visit& visit) const {
    const GraphView& view = shared_->view;
    for (std::uint8_t way = kOut; way <= (view.directed ? kIn : kOut); ++way) {
      (way == kOut ? view.out : view.in).shared.for_each_run(v, [&](detail::Arcs run) {
        for (const Slot u : std::span(run.targets, run.size)) visit(u, way);
      });
    }
  }

  /// Marks only those of the hub's neighbours that `other` has or had too.
  void probe(Slot hub, Slot other) {
    const GraphView& view = shared_->view;
    const auto neighbors = reader_.read(view, other).slots;
    hits_.assign(neighbors.begin(), neighbors.end());
    for (const auto& changed : shared_->pairs.at(other)) hits_.push_back(changed.neighbor);
    std::inplace_merge(hits_.begin(), hits_.begin() + std::ssize(neighbors), hits_.end());
    for (std::uint8_t way = kOut; way <= (view.directed ? kIn : kOut); ++way) {
      (way == kOut ? view.out : view.in).shared.for_each_run(hub, [&](detail::Arcs run) {
        if (run.size == 0) return;
        const Slot* at = run.targets;
        const Slot* const end = at + run.size;
        for (auto u = std::ranges::lower_bound(hits_, *at); u != hits_.end() && *u <= end[-1];
             ++u) {
          at = std::lower_bound(at, end, *u);
          if (*at != *u) continue;
          marks_[*u] |= way;
          probed_.push_back(*u);
        }
      });
    }
  }

  void add_links(Slot v, std::int64_t gain) {
    if (gain == 0) return;
    relaxed::add(shared_->links[v], static_cast<std::uint64_t>(gain));
    if (relaxed::load(shared_->is_touched[v]) == 0 &&
        relaxed::claim<std::uint8_t>(shared_->is_touched[v], 0, 1))
      touched.push_back(v);
  }

  /// Nothing where that side is a changed pair that comes before `turn`.
  std::optional<std::array<int, 2>> side(std::span<const ChangedPairs::At> changed, Slot u,
                                         int bits, std::uint32_t turn) const {
    if ((bits & kChanged) == 0) {
      const int ways = shared_->count_ways && (bits & kOut) != 0 && (bits & kIn) != 0 ? 2 : 1;
      return std::array{ways, ways};
    }
    const std::uint32_t pair =
        std::ranges::lower_bound(changed, u, {}, &ChangedPairs::At::neighbor)->pair;
    if (pair < turn) return std::nullopt;
    return std::array<int, 2>{shared_->pairs.all()[pair].before, shared_->pairs.all()[pair].after};
  }

  void count_at(std::uint32_t turn) {
    const ChangedPair& pair = shared_->pairs.all()[turn];
    const auto at_other = shared_->pairs.at(pair.other);
    hits_.clear();
    const auto hit = [&, marks = marks_.data()](Slot u, std::uint8_t bit) {
      if (marks[u] == 0 || u == pair.other) return;
      if (marks[u] <= kHubBits) hits_.push_back(u);
      marks[u] |= static_cast<std::uint8_t>(bit << kOtherShift);
    };
    for_each_arc_at(pair.other, hit);
    for (const auto& changed : at_other) hit(changed.neighbor, kChanged);

    std::int64_t at_hub = 0;
    std::int64_t at_end = 0;
    for (const Slot u : hits_) {
      const auto to_hub = side(at_hub_, u, marks_[u], turn);
      const auto to_other = side(at_other, u, marks_[u] >> kOtherShift, turn);
      marks_[u] &= kHubBits;
      if (!to_hub || !to_other) continue;
      const int was = pair.before * to_hub->front() * to_other->front() != 0;
      const int is = pair.after * to_hub->back() * to_other->back() != 0;
      at_hub += is * to_other->back() - was * to_other->front();
      at_end += is * to_hub->back() - was * to_hub->front();
      add_links(u, is * pair.after - was * pair.before);
    }
    add_links(pair.hub, at_hub);
    add_links(pair.other, at_end);
  }

  const Shared* shared_ = nullptr;
  std::span<const ChangedPairs::At> at_hub_;
  BigVector<std::uint8_t> marks_;
  std::vector<Slot> hits_;
  std::vector<Slot> probed_;
  NeighborReader reader_;
};

/// T is double for the clustering coefficient.
template <class T>
class LinkRepair final : public BuiltInPhases {
 public:
  explicit LinkRepair(GraphContext& context)
      : view_(context.view()), live_(context, [this] {
          return std::vector{kShares ? shares_.mean(live_.count()) : Value(corners_ / 3)};
        }) {}

  void first_run() override {
    counts_ = count_links(view_, kShares);
    if constexpr (kShares) {
      live_.reset(clustering(counts_, view_.directed));
    } else {
      live_.reset(counts_.links);
    }
    shares_ = {};
    corners_ = 0;
    for (Slot v = 0; v < view_.slots; ++v) total(LiveValues<T>::kAbsent, live_[v]);
  }

  // A changed pair costs a steady multiple of what an edge costs a fresh run, so the size of the
  // change is check enough.
  std::uint64_t fresh_work() const override { return 0; }

  void find_inconsistent(const GraphChange& change, Budget& /*budget*/) override {
    pairs_ = ChangedPairs(view_, change, kShares && view_.directed);
  }

  bool repair(const GraphChange& /*change*/, Budget& /*budget*/) override {
    counts_.links.resize(view_.slots, 0);
    counts_.degrees.resize(view_.slots, 0);
    is_touched_.resize(view_.slots, 0);
    const auto pairs = pairs_.all();
    std::vector<std::uint32_t> starts;
    for (std::uint32_t i = 0; i < pairs.size(); ++i) {
      if (i == 0 || pairs[i].hub != pairs[i - 1].hub) starts.push_back(i);
      for (const Slot v : {pairs[i].hub, pairs[i].other})
        counts_.degrees[v] +=
            static_cast<std::uint32_t>(int{pairs[i].after > 0} - int{pairs[i].before > 0});
    }
    starts.push_back(static_cast<std::uint32_t>(pairs.size()));
    const TriangleFinder::Shared shared{view_, pairs_, kShares && view_.directed, counts_.links,
                                        is_touched_};
    finders_.for_each(starts.size() - 1, [&](std::size_t i, TriangleFinder& finder) {
      finder.run(shared, starts[i], starts[i + 1]);
    });
    return true;
  }

  void merge_state(const GraphChange& change) override {
    live_.grow();
    for (const auto& vertex : change.vertices) publish(vertex.first);
    for (const ChangedPair& pair : pairs_.all()) {
      publish(pair.hub);
      publish(pair.other);
    }
    finders_.for_all([&](TriangleFinder& finder) {
      storage::vector_sort(finder.touched);
      for (const Slot v : finder.touched) {
        is_touched_[v] = 0;
        publish(v);
      }
      finder.touched.clear();
    });
  }

  const VersionValues& values() const override { return live_; }

 private:
  static constexpr bool kShares = std::same_as<T, double>;

  void total(T before, T after) {
    if constexpr (kShares) {
      if (before != LiveValues<T>::kAbsent) shares_.remove(before);
      if (after != LiveValues<T>::kAbsent) shares_.add(after);
    } else {
      corners_ += (after != LiveValues<T>::kAbsent ? after : 0) -
                  (before != LiveValues<T>::kAbsent ? before : 0);
    }
  }

  void publish(Slot v) {
    T value = static_cast<T>(counts_.links[v]);
    if constexpr (kShares) value = clustering_at(counts_, v, view_.directed);
    const T before = live_.set(v, value);
    total(before, live_[v]);
  }

  const GraphView& view_;
  NeighborLinks counts_;
  ChangedPairs pairs_;
  BigVector<std::uint8_t> is_touched_;
  PerThread<TriangleFinder> finders_;
  ShareSum shares_;
  std::uint64_t corners_ = 0;
  LiveValues<T> live_;
};

}  // namespace

std::unique_ptr<BuiltInPhases> link_phases(GraphContext& context, bool triangles) {
  if (triangles) return std::make_unique<LinkRepair<std::uint64_t>>(context);
  return std::make_unique<LinkRepair<double>>(context);
}

}  // namespace varve::engines
