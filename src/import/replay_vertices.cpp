#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "src/import/record_combiner.h"
#include "src/import/replay.h"
#include "storage/util/id_map.h"
#include "storage/util/parallel.h"

namespace varve::importing {
namespace {

using namespace storage;

constexpr Row kNotLookedUp = kNoRow - 1;

/// Sweeps through the steps, counting each vertex's events. A vertex is present from its first, and
/// in a window until it has neither an event nor an edge that came some other way.
class VertexReplay {
 public:
  VertexReplay(Replay& replay, const VertexListing& listing)
      : replay_(replay),
        timeline_(replay.timeline),
        listing_(listing),
        vertices_(number_vertices(), State{}),
        touched_(vertices_.size()) {
    if (timeline_.windowed && replay.base != nullptr) degree_change_.resize(vertices_.size());
    for (const Facts* facts : {&listing.earlier, &listing.fresh}) {
      for (std::size_t i = 0; i < facts->size(); ++i) {
        Row& row = listed_[target_of(facts->ends[i])];
        row = merge_rows(replay.records, row, facts->row(i));
      }
    }
  }

  void run() {
    BigVector<std::uint32_t> by_exit(timeline_.leaves.size());
    std::iota(by_exit.begin(), by_exit.end(), 0);
    std::ranges::stable_sort(by_exit, {}, [&](std::uint32_t i) { return timeline_.leave(i); });
    std::size_t entered = 0;
    std::size_t left = 0;
    for (Step step = 1; step <= timeline_.steps(); ++step) {
      if (only_grows()) enter_ends_of(replay_.steps[step - 1].added.edges);
      for (; !only_grows() && entered < timeline_.events.size() && timeline_.enter(entered) <= step;
           ++entered)
        enter(entered);
      for (; left < by_exit.size() && timeline_.leave(by_exit[left]) <= step; ++left)
        leave(by_exit[left]);
      settle(step);
    }
    for (const Ends v : listing_.fresh.ends) {
      replay_.summary.unused_vertices +=
          vertices_[place(v)].row == kNoRow && !vertices_[place(v)].appeared;
    }
  }

 private:
  struct State {
    Row row = kNotLookedUp;
    std::uint32_t events = 0;
    bool appeared = false;
  };

  /// A few events among many keys get places of their own, so that a small batch costs little.
  std::size_t number_vertices() {
    const auto& edges = timeline_.events.edges.ends;
    if (16 * (edges.size() + listing_.fresh.size()) >= replay_.names.keys.size())
      return replay_.names.keys.size();
    std::uint32_t count = 0;
    const auto add = [&](KeyId v) { count += places_->insert(v, count) == count; };
    places_.emplace();
    for (const Ends ends : edges) add(source_of(ends)), add(target_of(ends));
    for (const Ends v : listing_.fresh.ends) add(target_of(v));
    return count;
  }

  std::size_t place(Ends v) const { return places_ ? *places_->find(target_of(v)) : v; }

  void touch(KeyId v) {
    if (touched_[place(v)] != 0) return;
    touched_[place(v)] = 1;
    waiting_.push_back(v);
  }

  bool only_grows() const { return !timeline_.windowed && timeline_.events.ops.empty(); }

  /// Where the graph only grows, a new vertex is an end of a new edge, and most events are not.
  void enter_ends_of(const Facts& edges) {
    waiting_.resize(std::min(2 * edges.size(), vertices_.size()) + 1);
    std::size_t count = 0;
    for (const Ends ends : edges.ends) {
      for (const KeyId v : {source_of(ends), target_of(ends)}) {
        waiting_[count] = v;
        count += 1U - std::exchange(touched_[place(v)], 1);
      }
    }
    waiting_.resize(count);
    for (const KeyId v : waiting_) vertices_[place(v)].events = 1;
  }

  void enter(std::size_t event) {
    const Ends ends = timeline_.events.edges.ends[event];
    const bool adds = timeline_.events.op(event) != Events::Op::remove;
    for (const KeyId v : {source_of(ends), target_of(ends)}) {
      // Without a window only the first event counts, and skipping the rest spares the cache.
      if (!timeline_.windowed && (!adds || touched_[place(v)] != 0)) continue;
      vertices_[place(v)].events += adds;
      if (timeline_.enter(event) != 0) touch(v);
    }
  }

  void leave(std::size_t event) {
    const Ends ends = timeline_.events.edges.ends[event];
    for (const KeyId v : {source_of(ends), target_of(ends)}) {
      vertices_[place(v)].events -= timeline_.events.op(event) != Events::Op::remove;
      touch(v);
    }
  }

  void count_degrees(const Facts& edges, std::int64_t sign) {
    for (const Ends ends : edges.ends) {
      degree_change_[place(source_of(ends))] += sign;
      if (target_of(ends) != source_of(ends)) degree_change_[place(target_of(ends))] += sign;
    }
  }

  bool has_edges(KeyId v) const {
    return !degree_change_.empty() &&
           std::ssize(replay_.base->edges_at(v, Direction::both)) + degree_change_[place(v)] > 0;
  }

  Row stored_row(KeyId v) {
    const auto record = replay_.base != nullptr ? replay_.base->find_vertex(v) : std::nullopt;
    return record ? replay_.records.add(*record) : kNoRow;
  }

  /// Many are quicker to find in order, and on all threads. One with a record is left for later.
  void look_up_waiting() {
    if (replay_.base == nullptr || waiting_.size() < 4096) return;
    vector_sort(waiting_);
    parallel_each(waiting_.size(), [&](std::size_t i) {
      Row& row = vertices_[place(waiting_[i])].row;
      if (row != kNotLookedUp) return;
      if (const auto record = replay_.base->find_vertex(waiting_[i]); !record || record->empty())
        row = record ? 0 : kNoRow;
    });
  }

  void settle(Step step) {
    StepFacts& facts = replay_.steps[step - 1];
    if (!degree_change_.empty()) {
      count_degrees(facts.removed.edges, -1);
      count_degrees(facts.added.edges, 1);
    }
    for (std::size_t i = 0; step == 1 && i < listing_.fresh.size(); ++i) {
      settle_vertex(target_of(listing_.fresh.ends[i]), listing_.fresh.row(i), true, facts);
    }
    look_up_waiting();
    for (const KeyId v : waiting_) {
      settle_vertex(v, 0, false, facts);
      if (timeline_.windowed) touched_[place(v)] = 0;
    }
    waiting_.clear();
  }

  void settle_vertex(KeyId v, Row news, bool listed, StepFacts& facts) {
    State& vertex = vertices_[place(v)];
    if (vertex.row == kNotLookedUp) vertex.row = stored_row(v);
    const bool stays = vertex.row != kNoRow && (!timeline_.windowed || touched_[place(v)] == 0 ||
                                                vertex.events > 0 || has_edges(v));
    Row row = kNoRow;
    if (stays) {
      row = merge_rows(replay_.records, vertex.row, news);
    } else if (vertex.events > 0 || (listed && listing_.without_events)) {
      const auto known = listed_.find(v);
      row = known != listed_.end() ? known->second : 0;
    }
    vertex.appeared |= row != kNoRow || vertex.row != kNoRow;
    if (row == vertex.row || (stays && replay_.records[row] == replay_.records[vertex.row])) return;
    if (vertex.row != kNoRow) facts.removed.vertices.add(v, vertex.row);
    if (row != kNoRow) facts.added.vertices.add(v, row);
    vertex.row = row;
  }

  Replay& replay_;
  const Timeline& timeline_;
  const VertexListing& listing_;
  std::optional<IdMap> places_;
  BigVector<State> vertices_;
  std::vector<std::uint8_t> touched_;
  BigVector<KeyId> waiting_;
  std::vector<std::int64_t> degree_change_;
  std::unordered_map<KeyId, Row> listed_;
};

}  // namespace

void replay_vertices(Replay& replay, const VertexListing& listing) {
  VertexReplay(replay, listing).run();
}

}  // namespace varve::importing
