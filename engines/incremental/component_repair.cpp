// Weak components. A new edge joins two, and needs no arcs. For a removed one, two searches start
// at its ends and take turns (Even and Shiloach, 1981): they meet, or one runs dry and has then
// found a whole new component, for twice the cost of the smaller side.
#include <array>
#include <unordered_map>

#include "engines/algorithms/wcc/wcc.h"
#include "engines/incremental/live_components.h"
#include "engines/incremental/phases.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

class ComponentRepair final : public BuiltInPhases {
 public:
  explicit ComponentRepair(GraphContext& context)
      : context_(context), view_(context.view()), live_(context) {}

  void first_run() override { live_.reset(wcc(context_)); }

  std::uint64_t fresh_work() const override {
    return std::uint64_t{view_.slots} * 8 / storage::thread_count() +
           std::uint64_t{view_.slots} * 4 + 128 * kVisit;
  }

  bool reads_arcs(const GraphChange& change) const override { return change.removed.size() > 0; }

  void find_inconsistent(const GraphChange& change, Budget& budget) override {
    budget.spend(change.removed.size() * kVisit);
  }

  bool repair(const GraphChange& change, Budget& budget) override {
    live_.grow();
    for (const auto& [v, before] : change.vertices) {
      if (before == storage::kNoRow) live_.add_vertex(v);
    }
    for (const storage::Ends ends : change.added.ends)
      live_.join(storage::source_of(ends), storage::target_of(ends));
    std::unordered_map<LiveComponents::Part, Slot>().swap(hangs_on_);
    return std::ranges::all_of(change.removed.ends, [&](storage::Ends ends) {
      return reconnect(stand_in(storage::source_of(ends)), stand_in(storage::target_of(ends)),
                       budget);
    });
  }

  void merge_state(const GraphChange& change) override {
    for (const auto& vertex : change.vertices) {
      if (!context_.graph().present(vertex.first)) live_.remove_vertex(vertex.first);
    }
  }

  const VersionValues& values() const override { return live_; }

 private:
  static constexpr std::uint64_t kVisit = 16;

  struct Search {
    std::vector<Slot> found;
    std::size_t next = 0;
    std::uint64_t work = 0;
  };

  /// A piece that was split off may have been the only bridge between two others. So its other
  /// removed edges count as edges of the vertex that it hung on.
  Slot stand_in(Slot v) {
    Slot last = v;
    for (auto link = hangs_on_.find(live_.part_of(last)); link != hangs_on_.end();
         link = hangs_on_.find(live_.part_of(last)))
      last = link->second;
    while (v != last) v = std::exchange(hangs_on_[live_.part_of(v)], last);
    return last;
  }

  /// Lists start with their hubs, so both ends of an edge mostly climb to the same one.
  Slot climb(Slot v) const {
    const bool has_hubs = view_.rough_arcs > 4 * std::uint64_t{view_.slots};
    for (int step = 0; has_hubs && step < 4; ++step) {
      Slot best = v;
      const auto look = [&](Slot u) { return best = std::min(best, u), true; };
      view_.out.any_neighbor(v, look);
      if (view_.directed) view_.in.any_neighbor(v, look);
      if (std::exchange(v, best) == best) break;
    }
    return v;
  }

  std::uint64_t cost_of(Slot v) const {
    return kVisit + view_.out.degree(v) + (view_.directed ? view_.in.degree(v) : 0);
  }

  /// Returns whether it met the other search.
  bool expand(Search& search, std::uint32_t own_mark) {
    const Slot v = search.found[search.next++];
    const auto meets = [&](Slot u) {
      if (marks_[u] == (own_mark ^ 1)) return true;
      if (std::exchange(marks_[u], own_mark) != own_mark) search.found.push_back(u);
      return false;
    };
    return view_.out.any_neighbor(v, meets) || (view_.directed && view_.in.any_neighbor(v, meets));
  }

  bool reconnect(Slot a, Slot b, Budget& budget) {
    const std::array ends = {climb(a), climb(b)};
    if (ends[0] == ends[1]) return true;
    mark_ += 2;
    if (mark_ == 0) {
      marks_.clear();
      mark_ = 2;
    }
    marks_.resize(view_.slots, 0);
    for (const std::uint32_t side : {0U, 1U}) {
      Search& search = searches_.at(side);
      search.found.assign(1, ends.at(side));
      search.next = 0;
      search.work = cost_of(ends.at(side));
      marks_[ends.at(side)] = mark_ + side;
    }
    for (;;) {
      const std::uint32_t side = searches_[1].work < searches_[0].work;
      Search& search = searches_.at(side);
      if (!budget.spend(cost_of(search.found[search.next]))) return false;
      if (expand(search, mark_ + side)) return true;
      if (search.next == search.found.size()) {
        hangs_on_.emplace(live_.split_off(search.found), ends.at(1 - side));
        return true;
      }
      search.work += cost_of(search.found[search.next]);
    }
  }

  GraphContext& context_;
  const GraphView& view_;
  LiveComponents live_;
  std::unordered_map<LiveComponents::Part, Slot> hangs_on_;
  std::array<Search, 2> searches_;
  BigVector<std::uint32_t> marks_;
  std::uint32_t mark_ = 0;
};

}  // namespace

std::unique_ptr<BuiltInPhases> component_phases(GraphContext& context) {
  return std::make_unique<ComponentRepair>(context);
}

}  // namespace varve::engines
