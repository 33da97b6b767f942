#include <fmt/format.h>

#include "src/report/followed_vertex.h"
#include "src/report/page_text.h"
#include "storage/util/text.h"

namespace varve::reporting {

FollowedVertex::FollowedVertex(const storage::Store& store, const Key& key)
    : store_(store), key_(key), id_(store.names()->keys.find(storage::KeyView(key))) {
  if (!id_)
    throw Error(ErrorKind::not_found,
                "no version has the vertex " + storage::in_quotes(key.to_string()),
                "'varve export --vertices' lists the keys");
}

storage::KeyId FollowedVertex::count(storage::Ends edge, int step) {
  const bool is_out = storage::source_of(edge) == id_;
  const storage::KeyId other = is_out ? storage::target_of(edge) : storage::source_of(edge);
  neighbors_[other].edges.at(is_out || !store_.directed() ? 0 : 1) += step;
  degree_ += step;
  return other;
}

void FollowedVertex::advance(const VersionChange& change) {
  std::map<storage::KeyId, bool> touched;  // To whether a value changed.
  const bool goes_on = std::exchange(last_, change.version().number) == change.before();
  if (!goes_on) {
    degree_ = 0;
    for (auto& [id, neighbor] : neighbors_) {
      neighbor.edges = {};
      touched[id] = false;
    }
    for (const auto& edge : store_.graph(change.version()).edges_at(*id_, Direction::both))
      touched[count(edge.ends, 1)] = false;
  }
  for (const storage::ElementChange& edge : change.edges()) {
    if (storage::source_of(edge.ends) != id_ && storage::target_of(edge.ends) != id_) continue;
    const Fate fate = fate_of(edge);
    touched[count(edge.ends, goes_on ? int{fate == Fate::added} - int{fate == Fate::removed}
                                     : 0)] |= fate == Fate::changed;
  }
  for (const auto& [id, has_changed] : touched) {
    Neighbor& neighbor = neighbors_[id];
    const int ways = int{neighbor.edges[0] > 0} + 2 * int{neighbor.edges[1] > 0};
    if (std::exchange(neighbor.ways, ways) != ways || has_changed)
      neighbor.events.insert(neighbor.events.end(),
                             {degrees_.size(), ways + (has_changed ? 4 : 0)});
  }
  degrees_.emplace_back(degree_);
}

Cell::Map FollowedVertex::data(std::vector<std::string>& notes) const {
  constexpr std::size_t kMostShown = 40;
  const auto names = store_.names();
  std::vector<storage::KeyId> ids;
  for (const auto& [id, neighbor] : neighbors_) {
    if (!neighbor.events.empty()) ids.push_back(id);
  }
  const auto first_seen = [&](storage::KeyId id) {
    return std::pair(neighbors_.at(id).events[0].integer(), names->keys[id]);
  };
  std::ranges::sort(ids, {}, first_seen);
  if (ids.size() > kMostShown) {
    notes.push_back(fmt::format(
        "the drawing of {} has a sample of its {} neighbours: {} of those whose links changed most "
        "often",
        storage::in_quotes(key_.to_string()), storage::grouped(ids.size()), kMostShown));
    const auto activity = [&](storage::KeyId id) { return neighbors_.at(id).events.size(); };
    std::ranges::stable_sort(ids, std::greater(), activity);
    // Among those that are as active as the last to fit, take some from all along the way.
    const auto ties =
        std::ranges::equal_range(ids, activity(ids[kMostShown - 1]), std::greater(), activity);
    std::vector<storage::KeyId> chosen(ids.begin(), ties.begin());
    for (const std::size_t i : spread(ties.size(), kMostShown - chosen.size()))
      chosen.push_back(ties[static_cast<std::ptrdiff_t>(i)]);
    ids = std::move(chosen);
    std::ranges::sort(ids, {}, first_seen);
  }
  Cell::List shown;
  for (const storage::KeyId id : ids)
    shown.emplace_back(Cell::Map{{"key", key_text(names->keys[id])},
                                 {"isSelf", id == id_},
                                 {"events", neighbors_.at(id).events}});
  return {{"key", key_text(storage::KeyView(key_))},
          {"degrees", degrees_},
          {"neighbors", std::move(shown)}};
}

}  // namespace varve::reporting
