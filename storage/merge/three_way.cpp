// Which conflicts arise does not depend on how any is decided, so one list is enough to fill in.
#include "storage/merge/three_way.h"

#include <fmt/core.h>

#include <algorithm>

#include "storage/history/net_change.h"
#include "storage/merge/merge_base.h"
#include "storage/merge/record_merge.h"

namespace varve::storage {
namespace {

/// Where theirs equals every base there is nothing to bring over.
std::vector<Element> changed_since(const Store& store, std::vector<VersionNumber> bases,
                                   const VersionRecord& theirs) {
  if (bases.empty()) bases.push_back(0);
  std::vector<Element> elements;
  for (const VersionNumber base : bases) {
    for_each_changed_element(
        net_change(store, store.version(base), theirs),
        [&](const Element& element, RecordView, RecordView) { elements.push_back(element); });
  }
  if (bases.size() == 1) return elements;
  std::ranges::sort(elements);
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  return elements;
}

class ThreeWayMerge {
 public:
  ThreeWayMerge(const Store& store, const VersionRecord& ours, const VersionRecord& theirs,
                std::size_t lookups, Decisions& decisions)
      : names_(store.names()),
        ours_(store.graph(ours).ready_for(lookups)),
        theirs_(store.load_graph(theirs).ready_for(lookups)),
        decisions_(decisions) {}

  void merge(const Element& element, const MergeBase& bases) {
    const RecordView ours = element.find_in(ours_);
    const RecordView theirs = element.find_in(theirs_);
    if (ours == theirs) return;
    const auto base = bases.find(element);
    if (theirs == base) return;
    Outcome& outcome = outcomes_.emplace_hint(outcomes_.end(), element, Outcome())->second;
    if (ours == base) {
      outcome.record = theirs;
    } else if (ours && theirs) {
      outcome.record =
          merge_records(base.value_or(""), *ours, *theirs,
                        [&](Symbol name, const Value& was, const Value& left, const Value& right) {
                          return settle_property(element, name, was, left, right);
                        });
    } else {
      outcome = settle_existence(Conflict::Kind::removed, element, "changed", "removed");
    }
  }

  void settle_dangling_edges() {
    std::set<Element> kept;
    for (const auto& [element, outcome] : outcomes_) {
      if (element.is_edge) {
        if (outcome.record &&
            (is_in_doubt(source_of(element.ends)) || is_in_doubt(target_of(element.ends))))
          kept.insert(element);
      } else if (is_in_doubt(target_of(element.ends))) {
        for (const auto& [ends, record] :
             ours_.edges_at(target_of(element.ends), Direction::both)) {
          if (Element edge = Element::edge(ends, record); !outcomes_.contains(edge))
            kept.insert(std::move(edge));
        }
      }
    }
    for (const Element& edge : kept) {
      Outcome& outcome = outcomes_[edge];
      if (!outcome.disputed)
        outcome = settle_existence(Conflict::Kind::dangling, edge, "added", "removed an end");
      if (outcome.record && decisions_.all_made()) restore_ends(edge);
    }
  }

  Changes changes() const {
    Changes changes;
    for (const auto& [element, outcome] : outcomes_)
      add_change(changes, element, element.find_in(ours_), outcome.record);
    changes.normalize();
    return changes;
  }

 private:
  /// What becomes of an element that may not stay as ours has it.
  struct Outcome {
    std::optional<std::string> record;
    bool disputed = false;  ///< Its existence is a conflict.
  };

  Conflict conflict_at(Conflict::Kind kind, const Element& element) const {
    Change name = name_of(element, *names_, ours_.directed());
    return {kind, std::move(name.source), std::move(name.target), std::move(name.type),
            std::move(name.key)};
  }

  Value settle_property(const Element& element, Symbol name, const Value& base, const Value& ours,
                        const Value& theirs) {
    Conflict conflict = conflict_at(Conflict::Kind::property, element);
    conflict.property = names_->name(name);
    if (!MergeBase::is_disputed(base)) conflict.base = base;
    conflict.ours = ours;
    conflict.theirs = theirs;
    conflict = decisions_.decide(std::move(conflict));
    if (conflict.take == Conflict::Take::value) return conflict.value;
    return conflict.take == Conflict::Take::theirs ? theirs : ours;
  }

  /// Requires that one side has the element, and the other has not.
  Outcome settle_existence(Conflict::Kind kind, const Element& element, const char* has,
                           const char* lacks) {
    const RecordView ours = element.find_in(ours_);
    Conflict conflict = conflict_at(kind, element);
    conflict.ours = ours ? has : lacks;
    conflict.theirs = ours ? lacks : has;
    const bool takes_theirs = decisions_.decide(std::move(conflict)).take == Conflict::Take::theirs;
    return {std::optional<std::string>(takes_theirs ? element.find_in(theirs_) : ours), true};
  }

  /// Whether the vertex is gone, or some decision would remove it.
  bool is_in_doubt(KeyId vertex) const {
    const auto outcome = outcomes_.find(Element::vertex(vertex));
    if (outcome == outcomes_.end()) return !ours_.find_vertex(vertex);
    return !outcome->second.record || outcome->second.disputed;
  }

  /// An edge that is kept brings back its ends, as the side that has it has them.
  void restore_ends(const Element& edge) {
    const LayeredGraph& side = edge.find_in(ours_) ? ours_ : theirs_;
    for (const KeyId end : {source_of(edge.ends), target_of(edge.ends)}) {
      if (!is_in_doubt(end)) continue;
      Outcome& vertex = outcomes_[Element::vertex(end)];
      if (vertex.disputed && !vertex.record) {
        const auto spell = [&](const Element& e) {
          return describe(name_of(e, *names_, ours_.directed()));
        };
        throw Error(ErrorKind::bad_input,
                    fmt::format("the resolutions keep {}, but remove {}", spell(edge),
                                spell(Element::vertex(end))),
                    "take the same side for both");
      }
      vertex.record = side.find_vertex(end);
    }
  }

  std::shared_ptr<const Names> names_;
  LayeredGraph ours_;
  LayeredGraph theirs_;
  Decisions& decisions_;
  std::map<Element, Outcome> outcomes_;
};

}  // namespace

Changes merge_three_way(const Store& store, std::span<const VersionNumber> bases,
                        const VersionRecord& ours, const VersionRecord& theirs,
                        Decisions& decisions) {
  const auto elements = changed_since(store, {bases.begin(), bases.end()}, theirs);
  const MergeBase base(store, bases, elements.size());
  ThreeWayMerge merge(store, ours, theirs, elements.size(), decisions);
  for (const Element& element : elements) merge.merge(element, base);
  merge.settle_dangling_edges();
  return merge.changes();
}

}  // namespace varve::storage
