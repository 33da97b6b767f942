#include <algorithm>

#include <fmt/core.h>
#include "src/import/edge_groups.h"
#include "src/import/record_combiner.h"
#include "src/import/replay.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using namespace storage;
using Positions = std::span<const std::uint32_t>;

/// Follows one edge at a time through the steps.
class EdgeReplay {
 public:
  EdgeReplay(Replay& replay, Repeats repeats)
      : replay_(replay),
        timeline_(replay.timeline),
        combiner_(timeline_.events, replay.records, repeats, replay.names) {}

  void run(Ends ends, Positions positions) {
    ends_ = ends;
    find_moments(positions);
    if (moments_.empty()) return;
    row_ = stored_row(positions.front());
    count(positions);
    std::size_t oldest = 0;
    std::size_t next = 0;
    for (const Step step : moments_) {
      const std::size_t first_new = next;
      while (next < positions.size() && timeline_.enter(positions[next]) <= step) ++next;
      if (!timeline_.windowed) {
        move_to(step, combiner_.combine(row_, positions.subspan(first_new, next - first_new)));
        continue;
      }
      const auto is_live = [&](std::uint32_t i) { return timeline_.leave(i) > step; };
      while (oldest < next && !is_live(positions[oldest])) ++oldest;
      live_.clear();
      std::ranges::copy_if(positions.subspan(oldest, next - oldest), std::back_inserter(live_),
                           is_live);
      move_to(step, combiner_.combine(kNoRow, live_));
    }
  }

 private:
  void find_moments(Positions positions) {
    moments_.clear();
    for (const std::uint32_t i : positions) {
      for (const Step step : {timeline_.enter(i), timeline_.leave(i)}) {
        if (step != 0 && step != kNever && (moments_.empty() || moments_.back() != step))
          moments_.push_back(step);
      }
    }
    if (!timeline_.windowed) return;
    std::ranges::sort(moments_);
    moments_.erase(std::unique(moments_.begin(), moments_.end()), moments_.end());
  }

  Row stored_row(std::uint32_t event) {
    if (replay_.base == nullptr) return kNoRow;
    const auto record = replay_.base->find_edge(
        ends_, edge_identity(replay_.records[timeline_.events.edges.row(event)]));
    return record ? replay_.records.add(*record) : kNoRow;
  }

  void count(Positions positions) {
    Step present_until = row_ != kNoRow && !timeline_.windowed ? kNever : 0;
    bool named = false;
    for (const std::uint32_t i : positions) {
      const bool removes = timeline_.events.op(i) == Events::Op::remove;
      if (timeline_.enter(i) != 0) {
        if (present_until == 0 && timeline_.events.op(i) != Events::Op::add) note_near_miss(i);
        replay_.summary.absent_removals += removes && present_until <= timeline_.enter(i);
        replay_.summary.repeats += !removes && std::exchange(named, true);
      }
      present_until = removes ? 0 : std::max(present_until, timeline_.leave(i));
    }
  }

  /// A row without a type or a key names one edge, though its writer may mean all between its ends.
  void note_near_miss(std::uint32_t event) {
    const auto is_plain = [](std::string_view record) {
      return edge_identity(record) == edge_identity({});
    };
    if (replay_.base == nullptr || reads_left_ <= 0 ||
        !is_plain(replay_.records[timeline_.events.edges.row(event)]))
      return;
    const auto edges = replay_.base->edges_at(source_of(ends_), Direction::out);
    reads_left_ -= 64 + std::ssize(edges);
    if (std::ranges::none_of(edges, [&](const LayeredGraph::Fact& edge) {
          return edge.ends == ends_ && !is_plain(edge.record);
        }))
      return;
    reads_left_ = 0;
    const auto name = [&](KeyId id) {
      return in_quotes(replay_.names.keys[id].to_key().to_string());
    };
    replay_.summary.notes.push_back(fmt::format(
        "the edges between {} and {} have a type or a key, so a row without one did not remove or "
        "update them; name those columns with --type and --edge-key, or use a query",
        name(source_of(ends_)), name(target_of(ends_))));
  }

  void move_to(Step step, Row row) {
    if (row == row_ ||
        (row != kNoRow && row_ != kNoRow && replay_.records[row] == replay_.records[row_]))
      return;
    StepFacts& facts = replay_.steps[step - 1];
    if (row_ != kNoRow) facts.removed.edges.add(ends_, row_);
    if (row != kNoRow) facts.added.edges.add(ends_, row);
    row_ = row;
  }

  Replay& replay_;
  const Timeline& timeline_;
  RecordCombiner combiner_;
  Ends ends_ = 0;
  Row row_ = kNoRow;
  std::int64_t reads_left_ = 1 << 22;  ///< Of edges, for the sake of a note.
  std::vector<Step> moments_;
  std::vector<std::uint32_t> live_;
};

/// Where rows are only their two ends and never leave, each edge's first is all that matters. That
/// takes no more than a sort and a lookup.
bool replay_plain_edges(Replay& replay, Repeats repeats) {
  const Timeline& timeline = replay.timeline;
  const Events& events = timeline.events;
  const bool plain = events.edges.rows.empty() && events.ops.empty() && !timeline.windowed;
  if (!plain || repeats == Repeats::count || repeats == Repeats::sum) return false;

  // Each edge has its step in the place of a row.
  Facts edges{events.edges.ends, timeline.steps() > 1 ? timeline.enters : BigVector<Step>()};
  parallel_sort(edges.ends, edges.rows);
  std::size_t distinct = std::min<std::size_t>(edges.size(), 1);
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const bool is_first = edges.ends[i] != edges.ends[distinct - 1];
    edges.move(i, distinct);
    distinct += is_first;
  }
  edges.erase(distinct, edges.size());
  replay.summary.repeats += events.size() - distinct;
  if (replay.base != nullptr) replay.base->drop_present(edges);

  if (timeline.steps() == 1) {
    replay.steps.front().added.edges = std::move(edges);
    return true;
  }
  std::vector<std::size_t> counts(timeline.steps());
  for (const Step step : edges.rows) ++counts[step - 1];
  std::vector<Ends*> next(counts.size());
  for (std::size_t i = 0; i < next.size(); ++i)
    next[i] = replay.steps[i].added.edges.extend(counts[i]).data();
  for (std::size_t i = 0; i < edges.size(); ++i) *next[edges.rows[i] - 1]++ = edges.ends[i];
  return true;
}

}  // namespace

void replay_edges(Replay& replay, Repeats repeats) {
  if (replay_plain_edges(replay, repeats)) return;
  Facts& rows = replay.timeline.events.edges;
  EdgeGroups groups(rows, replay.records);
  if (repeats == Repeats::automatic && !rows.rows.empty()) {
    replay.summary.parallel_edges +=
        groups.make_parallel(EdgeGroups::Parallel::different, replay.names);
  }
  EdgeReplay edge(replay, repeats);
  groups.for_each([&](Ends ends, Positions positions) { edge.run(ends, positions); });
}

}  // namespace varve::importing
