#include <cmath>
#include <set>

#include "src/report/page_text.h"
#include "src/report/version_change.h"
#include "storage/graph/element.h"
#include "storage/history/net_change.h"
#include "storage/util/sort.h"

namespace varve::reporting {
namespace {

using namespace storage;

constexpr std::size_t kMostListed = 6;

/// Edges around one vertex, whose ends are numbered as they come.
class Drawing {
 public:
  explicit Drawing(KeyId centre) : nodes_{centre} {}

  bool has(KeyId vertex) const { return std::ranges::find(nodes_, vertex) != nodes_.end(); }
  std::size_t size() const { return links_.size(); }

  void add(Ends edge, Fate fate) {
    for (const KeyId end : {source_of(edge), target_of(edge)}) {
      if (!has(end)) nodes_.push_back(end);
    }
    links_.emplace(edge, fate);
  }

  /// Up to `most` of them, evenly.
  void add_some(const std::vector<Ends>& edges, Fate fate, std::size_t most) {
    for (const std::size_t i : spread(edges.size(), most)) add(edges[i], fate);
  }

  void write(const Names& names, Cell::Map& details) const {
    Value::List keys;
    for (const KeyId node : nodes_) keys.emplace_back(key_text(names.keys[node]));
    Value::List links;
    const auto number = [&](KeyId end) { return std::ranges::find(nodes_, end) - nodes_.begin(); };
    for (const auto& [edge, fate] : links_)
      links.insert(links.end(),
                   {number(source_of(edge)), number(target_of(edge)), static_cast<int>(fate)});
    details["nodes"] = std::move(keys);
    details["links"] = std::move(links);
  }

 private:
  std::vector<KeyId> nodes_;
  std::set<std::pair<Ends, Fate>> links_;
};

}  // namespace

VersionChange::VersionChange(const Store& store, const VersionRecord& before,
                             const VersionRecord& version)
    : store_(store),
      names_(store.names()),
      before_(before.number),
      version_(version),
      changes_(net_change(store, before, version)) {
  for_each_changed_vertex(changes_,
                          [&](const ElementChange& vertex) { vertices_.push_back(vertex); });
  edges_.reserve(changes_.size());
  for_each_changed_edge(changes_, [&](const ElementChange& edge) { edges_.push_back(edge); });
}

Value::List VersionChange::counts() const {
  Value::List all;
  for (const auto* elements : {&vertices_, &edges_}) {
    for (const Fate fate : {Fate::added, Fate::removed, Fate::changed})
      all.emplace_back(std::ranges::count(*elements, fate, fate_of));
  }
  return all;
}

std::vector<VersionChange::Busy> VersionChange::busiest() const {
  BigVector<std::uint64_t> ends;
  ends.reserve(2 * edges_.size());
  for (const ElementChange& edge : edges_) {
    const auto fate = static_cast<KeyId>(fate_of(edge));
    ends.push_back(make_ends(source_of(edge.ends), fate));
    if (source_of(edge.ends) != target_of(edge.ends))
      ends.push_back(make_ends(target_of(edge.ends), fate));
  }
  vector_sort(ends);
  std::vector<Busy> all;
  for (const std::uint64_t end : ends) {
    if (all.empty() || all.back().vertex != source_of(end)) all.push_back({source_of(end)});
    ++all.back().edges.at(target_of(end));
  }
  for (std::size_t i = 0; edges_.empty() && i < vertices_.size(); ++i)
    all.push_back({target_of(vertices_[i].ends)});
  const auto listed = all.begin() + static_cast<std::ptrdiff_t>(std::min(kMostListed, all.size()));
  std::partial_sort(all.begin(), listed, all.end(), [&](const Busy& a, const Busy& b) {
    const auto total = [](const Busy& busy) {
      return busy.edges[1] + busy.edges[2] + busy.edges[3];
    };
    return total(a) != total(b) ? total(a) > total(b)
                                : names_->keys[a.vertex] < names_->keys[b.vertex];
  });
  all.erase(listed, all.end());
  return all;
}

/// Numbers that moved furthest, and then other values.
Cell::List VersionChange::changed_values() const {
  std::multimap<double, Value::List, std::greater<>> largest;
  const auto look_at = [&](const ElementChange& element, bool is_edge) {
    if (fate_of(element) != Fate::changed) return;
    const std::string_view before = changes_.records[element.before];
    const Change name = name_of(
        is_edge ? Element::edge(element.ends, before) : Element::vertex(target_of(element.ends)),
        *names_, store_.directed());
    for (const Change& row : rows_between(name, before, changes_.records[element.after], *names_)) {
      const double gap = row.old_value.is_number() && row.new_value.is_number()
                             ? std::abs(row.new_value.number() - row.old_value.number())
                             : 0;
      const double size = std::isnan(gap) ? 0 : gap;
      if (row.property.empty() ||
          (largest.size() == kMostListed && size <= largest.rbegin()->first))
        continue;
      largest.emplace(
          size, Value::List{key_text(KeyView(row.source)),
                            row.target ? Value(key_text(KeyView(*row.target))) : Value(),
                            shortened(row.property, 60), shortened(row.old_value.to_string(), 60),
                            shortened(row.new_value.to_string(), 60)});
      if (largest.size() > kMostListed) largest.erase(std::prev(largest.end()));
    }
  };
  for (const ElementChange& edge : edges_) look_at(edge, true);
  for (const ElementChange& vertex : vertices_) look_at(vertex, false);
  Cell::List rows;
  for (auto& [size, row] : largest) rows.emplace_back(std::move(row));
  return rows;
}

void VersionChange::draw(KeyId centre, std::size_t most_edges, Cell::Map& details) const {
  std::array<std::vector<Ends>, 4> around;
  std::multiset<Ends> not_kept;
  const auto is_at_centre = [&](Ends edge) {
    return source_of(edge) == centre || target_of(edge) == centre;
  };
  for (const ElementChange& edge : edges_) {
    if (!is_at_centre(edge.ends)) continue;
    around.at(static_cast<std::size_t>(fate_of(edge))).push_back(edge.ends);
    if (fate_of(edge) != Fate::removed) not_kept.insert(edge.ends);
  }
  for (const auto& edge : store_.graph(version_).edges_at(centre, Direction::both)) {
    if (!not_kept.extract(edge.ends)) around[0].push_back(edge.ends);
  }
  details["around"] = around[0].size() + around[1].size() + around[2].size() + around[3].size();

  // The rarest fate goes first, so that each is seen, and leaves what it does not need to the
  // others.
  Drawing drawing(centre);
  std::array fates = {Fate::added, Fate::removed, Fate::changed};
  std::ranges::sort(fates, {},
                    [&](Fate fate) { return around.at(static_cast<std::size_t>(fate)).size(); });
  const std::size_t spokes = std::min<std::size_t>(most_edges, 36);
  const std::size_t for_changes = spokes - std::min(around[0].size(), spokes / 4);
  for (std::size_t i = 0; i < fates.size(); ++i)
    drawing.add_some(around.at(static_cast<std::size_t>(fates.at(i))), fates.at(i),
                     (for_changes - drawing.size()) / (fates.size() - i));
  drawing.add_some(around[0], Fate::kept, spokes - drawing.size());
  for (const ElementChange& edge : edges_) {
    if (drawing.size() >= most_edges) break;
    if (!is_at_centre(edge.ends) && drawing.has(source_of(edge.ends)) &&
        drawing.has(target_of(edge.ends)))
      drawing.add(edge.ends, fate_of(edge));
  }
  drawing.write(*names_, details);
}

Cell::Map VersionChange::details(std::size_t most_edges) const {
  const std::vector<Busy> vertices = busiest();
  Cell::List rows;
  for (const auto& [vertex, edges] : vertices)
    rows.emplace_back(Value::List{key_text(names_->keys[vertex]), edges[1], edges[2], edges[3]});
  Cell::Map details = {{"busiest", std::move(rows)}, {"values", changed_values()}};
  if (!vertices.empty()) draw(vertices.front().vertex, most_edges, details);
  return details;
}

}  // namespace varve::reporting
