#include "varve/snapshot.h"

#include <algorithm>

#include "storage/api/snapshot_state.h"
#include "storage/graph/key_order.h"
#include "storage/graph/record.h"

namespace varve {
namespace {

using detail::SnapshotState;
using namespace storage;

/// The identity of the edges with this type and key, unless no edge ever had the type.
std::optional<std::string> identity_of(const EdgeId& id, const Names& names) {
  Record record{.labels = {}, .key = id.key, .properties = {}};
  if (!id.type.empty()) {
    const auto type = names.find_name(id.type);
    if (!type) return std::nullopt;
    record.add_label(*type);
  }
  return std::string(edge_identity(record.encode()));
}

Edge spell(const SnapshotState& state, Ends ends, std::string_view record) {
  KeyView source = state.names().keys[source_of(ends)];
  KeyView target = state.names().keys[target_of(ends)];
  if (!state.graph().directed() && target < source) std::swap(source, target);
  return decode_edge(source, target, record, state.names());
}

}  // namespace

Snapshot SnapshotState::open(std::shared_ptr<const Store> store, VersionRecord record) {
  auto state = std::make_shared<SnapshotState>();
  state->store_ = std::move(store);
  state->record_ = std::move(record);
  return Snapshot(std::move(state));
}

const SnapshotState::Opened& SnapshotState::opened() const {
  if (is_open_.load(std::memory_order_acquire)) return *opened_;
  const std::lock_guard lock(opening_);
  if (!opened_) opened_ = Opened{store_->names(), store_->graph(record_)};
  is_open_.store(true, std::memory_order_release);
  return *opened_;
}

Snapshot::Snapshot(std::shared_ptr<const SnapshotState> state) : state_(std::move(state)) {}

const Version& Snapshot::version() const { return state_->record().version; }

bool Snapshot::directed() const { return state_->store()->directed(); }

std::optional<Vertex> Snapshot::vertex(const Key& key) const {
  const auto id = state_->names().keys.find(KeyView(key));
  const auto record = id ? state_->graph().find_vertex(*id) : std::nullopt;
  if (!record) return std::nullopt;
  return decode_vertex(KeyView(key), *record, state_->names());
}

std::optional<Edge> Snapshot::edge(const EdgeId& id) const {
  const Names& names = state_->names();
  const auto source = names.keys.find(KeyView(id.source));
  const auto target = names.keys.find(KeyView(id.target));
  const auto identity = identity_of(id, names);
  if (!source || !target || !identity) return std::nullopt;
  const Ends ends = edge_ends(*source, *target, directed());
  const auto record = state_->graph().find_edge(ends, *identity);
  return record ? std::optional(spell(*state_, ends, *record)) : std::nullopt;
}

std::vector<Key> Snapshot::neighbors(const Key& key, Direction direction) const {
  const Dictionary& keys = state_->names().keys;
  const auto id = keys.find(KeyView(key));
  if (!id) return {};
  const auto edges = state_->graph().edges_at(*id, direction);
  std::vector<KeyView> found;
  found.reserve(edges.size());
  for (const auto& edge : edges) {
    found.push_back(
        keys[source_of(edge.ends) == *id ? target_of(edge.ends) : source_of(edge.ends)]);
  }
  std::vector<Key> neighbors;
  neighbors.reserve(found.size());
  const KeyView* last = nullptr;
  for (const std::uint32_t i : order_by_key(found)) {
    if (last == nullptr || *last != found[i]) neighbors.push_back(found[i].to_key());
    last = &found[i];
  }
  return neighbors;
}

std::vector<Edge> Snapshot::edges(const Key& key, Direction direction) const {
  const auto id = state_->names().keys.find(KeyView(key));
  if (!id) return {};
  std::vector<Edge> edges;
  for (const auto& [ends, record] : state_->graph().edges_at(*id, direction)) {
    edges.push_back(spell(*state_, ends, record));
  }
  std::ranges::sort(edges, {}, &Edge::id);
  return edges;
}

void Snapshot::for_each_vertex(const std::function<void(const Vertex&)>& visit) const {
  Changes facts = state_->graph().vertex_facts();
  const auto keys = renumber_in_key_order(facts, state_->names().keys, directed());
  const Facts& vertices = facts.added.vertices;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    visit(decode_vertex(keys[vertices.ends[i]], facts.records[vertices.row(i)], state_->names()));
  }
}

void Snapshot::for_each_edge(const std::function<void(const Edge&)>& visit) const {
  Changes facts;
  state_->graph().append_to(facts);
  const auto keys = renumber_in_key_order(facts, state_->names().keys, directed());
  const Facts& edges = facts.added.edges;
  std::vector<Edge> parallel;
  for (std::size_t i = 0; i < edges.size(); parallel.clear()) {
    for (const Ends ends = edges.ends[i]; i < edges.size() && edges.ends[i] == ends; ++i) {
      parallel.push_back(decode_edge(keys[source_of(ends)], keys[target_of(ends)],
                                     facts.records[edges.row(i)], state_->names()));
    }
    std::ranges::sort(parallel, {}, &Edge::id);
    for (const Edge& edge : parallel) visit(edge);
  }
}

}  // namespace varve
