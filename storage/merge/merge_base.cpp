#include "storage/merge/merge_base.h"

#include <algorithm>

#include "storage/history/ancestry.h"
#include "storage/merge/record_merge.h"

namespace varve::storage {
namespace {

/// Not UTF-8, so no stored text equals it.
constexpr std::string_view kDisputed = "\xff";
/// A disagreement that outlasts this many criss-cross merges counts as disputed.
constexpr unsigned kMaxCrossings = 200;

/// The record with one more property, so that both sides seem to have changed it.
std::string marked_disputed(std::string_view record) {
  Record marked = Record::decode(record);
  marked.set(kNoKey, kDisputed);
  return marked.encode();
}

}  // namespace

MergeBase::MergeBase(const Store& store, std::span<const VersionNumber> versions,
                     std::size_t lookups)
    : store_(store),
      versions_(versions.begin(), versions.end()),
      last_(store.load_graph(store.version(versions.empty() ? 0 : versions.back()))
                .ready_for(lookups)) {
  if (versions.size() > 1)
    others_ = std::make_unique<MergeBase>(store, versions.first(versions.size() - 1), lookups);
}

bool MergeBase::is_disputed(const Value& value) { return value == Value(kDisputed); }

const MergeBase& MergeBase::older() const {
  if (!older_) {
    older_ = std::make_unique<MergeBase>(
        store_, merge_bases(store_, others_->versions_, std::span(versions_).last(1)), 0);
  }
  return *older_;
}

void MergeBase::add_edges_at(KeyId vertex, std::set<Element>& edges) const {
  for (const auto& [ends, record] : last_.edges_at(vertex, Direction::both))
    edges.insert(Element::edge(ends, record));
  if (others_) others_->add_edges_at(vertex, edges);
}

bool MergeBase::keeps_an_edge_at(KeyId vertex, unsigned depth) const {
  std::set<Element> edges;
  add_edges_at(vertex, edges);
  return std::ranges::any_of(edges, [&](const Element& e) { return find(e, depth).has_value(); });
}

std::optional<std::string> MergeBase::find(const Element& element, unsigned depth) const {
  std::optional<std::string> right(element.find_in(last_));
  if (!others_) return right;
  const auto left = others_->find(element, depth);
  if (left == right) return right;

  const bool too_deep = depth >= kMaxCrossings;
  const auto base = too_deep ? std::nullopt : older().find(element, depth + 1);
  if (left && right) {
    return merge_records(
        base.value_or(""), *left, *right,
        [](Symbol, const Value&, const Value&, const Value&) { return Value(kDisputed); });
  }
  const std::string& present = left ? *left : *right;
  if (!base && !too_deep) return present;
  const bool cleanly_removed =
      base == present && (element.is_edge || !keeps_an_edge_at(target_of(element.ends), depth));
  return cleanly_removed ? std::nullopt : std::optional(marked_disputed(present));
}

}  // namespace varve::storage
