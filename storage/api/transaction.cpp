#include "varve/transaction.h"

#include <fmt/core.h>

#include "storage/api/transaction_state.h"
#include "storage/graph/record.h"
#include "storage/history/refs.h"
#include "storage/model/validation.h"
#include "storage/writer.h"

namespace varve {
namespace {

using detail::SnapshotState;
using detail::TransactionState;
using namespace storage;

void set_properties(Properties& properties, const Properties& values) {
  for (const auto& [name, value] : values) {
    if (value.is_absent()) {
      properties.erase(name);
    } else {
      properties.insert_or_assign(name, value);
    }
  }
}

Changes to_changes(const TransactionState& state, Names& names) {
  Changes changes;
  const auto id = [&](const Key& key) { return names.keys.intern(KeyView(key)); };
  const auto add_vertex = [&](Facts& facts, const Vertex& vertex) {
    facts.add(id(vertex.key),
              changes.records.add(encode_vertex(vertex.labels, vertex.properties, names)));
  };
  const auto add_edge = [&](Facts& facts, const Edge& edge) {
    facts.add(edge_ends(id(edge.id.source), id(edge.id.target), state.base.directed()),
              changes.records.add(encode_edge(edge.id, edge.properties, names)));
  };
  for (const auto& [key, edit] : state.vertices) {
    if (edit.before == edit.after) continue;
    if (edit.before) add_vertex(changes.removed.vertices, *edit.before);
    if (edit.after) add_vertex(changes.added.vertices, *edit.after);
  }
  for (const auto& [edge_id, edit] : state.edges) {
    if (edit.before == edit.after) continue;
    if (edit.before) add_edge(changes.removed.edges, *edit.before);
    if (edit.after) add_edge(changes.added.edges, *edit.after);
  }
  changes.normalize();
  return changes;
}

}  // namespace

Transaction TransactionState::begin(const std::shared_ptr<const Folder>& folder,
                                    std::string_view branch) {
  const auto store = folder->current();
  std::string name = branch_to_write(*store, branch);
  const VersionNumber head = find_ref(*store, RefKind::branch, name).value_or(0);
  return Transaction(std::make_unique<TransactionState>(
      TransactionState{folder, std::move(name), SnapshotState::open(store, store->version(head))}));
}

TransactionState::Edit<Vertex>& TransactionState::edit(const Key& key) {
  query_state.reset();
  if (const auto known = vertices.find(key); known != vertices.end()) return known->second;
  const auto before = base.vertex(key);
  return vertices[key] = {before, before};
}

TransactionState::Edit<Edge>& TransactionState::edit(const EdgeId& id) {
  query_state.reset();
  if (const auto known = edges.find(id); known != edges.end()) return known->second;
  const auto before = base.edge(id);
  Edit<Edge>& made = edges[id] = {before, before};
  edges_by_target.emplace(id.target, &made);
  return made;
}

bool TransactionState::has_changes() const {
  const auto differs = [](const auto& entry) { return entry.second.before != entry.second.after; };
  return std::ranges::any_of(vertices, differs) || std::ranges::any_of(edges, differs);
}

EdgeId TransactionState::canonical(EdgeId id) const {
  if (!base.directed() && id.target < id.source) std::swap(id.source, id.target);
  return id;
}

Transaction::Transaction(std::unique_ptr<TransactionState> state) : state_(std::move(state)) {}
Transaction::Transaction(Transaction&& other) noexcept = default;
Transaction& Transaction::operator=(Transaction&& other) noexcept = default;
Transaction::~Transaction() = default;

TransactionState& Transaction::state() const {
  if (state_) return *state_;
  throw Error(ErrorKind::invalid_argument, "the transaction was committed or moved from",
              "begin another");
}

void Transaction::add_vertex(const Key& key, const Labels& labels, const Properties& properties) {
  check_key(key);
  for (const std::string& label : labels) check_label(label);
  check_properties(properties);
  auto& vertex = state().edit(key).after;
  if (!vertex) vertex = Vertex{key};
  vertex->labels.insert(labels.begin(), labels.end());
  set_properties(vertex->properties, properties);
}

void Transaction::add_edge(const EdgeId& id, const Properties& properties) {
  check_key(id.source);
  check_key(id.target);
  check_text(id.type, "the edge type");
  check_text(id.key, "the edge key");
  check_properties(properties);
  const EdgeId canonical = state().canonical(id);
  auto& edge = state().edit(canonical).after;
  add_vertex(id.source);
  add_vertex(id.target);
  if (!edge) edge = Edge{canonical};
  set_properties(edge->properties, properties);
}

void Transaction::add_edge(const Key& source, const Key& target, const Properties& properties) {
  add_edge(EdgeId{source, target}, properties);
}

bool Transaction::remove_vertex(const Key& key) {
  TransactionState& edits = state();
  auto& vertex = edits.edit(key).after;
  if (!vertex) return false;
  for (const Edge& edge : edits.base.edges(key, Direction::both)) edits.edit(edge.id);
  for (auto at = edits.edges.lower_bound({key, INT64_MIN});
       at != edits.edges.end() && at->first.source == key; ++at) {
    at->second.after.reset();
  }
  for (auto [at, end] = edits.edges_by_target.equal_range(key); at != end; ++at)
    at->second->after.reset();
  vertex.reset();
  return true;
}

bool Transaction::remove_edge(const EdgeId& id) {
  return std::exchange(state().edit(state().canonical(id)).after, std::nullopt).has_value();
}

bool Transaction::remove_label(const Key& key, std::string_view label) {
  auto& vertex = state().edit(key).after;
  return vertex && vertex->labels.erase(std::string(label)) > 0;
}

std::optional<Vertex> Transaction::vertex(const Key& key) const {
  const auto edited = state().vertices.find(key);
  return edited != state().vertices.end() ? edited->second.after : state().base.vertex(key);
}

std::optional<Edge> Transaction::edge(const EdgeId& id) const {
  const auto edited = state().edges.find(state().canonical(id));
  return edited != state().edges.end() ? edited->second.after : state().base.edge(id);
}

Snapshot Transaction::commit(std::string_view message, const CommitOptions& options) && {
  Writer writer(*state().folder, state().branch);
  if (writer.tip().version.id != state().base.version().id) {
    throw Error(ErrorKind::conflict,
                fmt::format("the branch {} has moved since this transaction began",
                            in_quotes(state().branch)),
                "begin again from its new head");
  }
  writer.append(to_changes(state(), writer.names()),
                {std::string(message), options.author, options.time});
  Snapshot committed = SnapshotState::open(writer.store(), writer.tip());
  writer.publish("commit");
  state_.reset();
  return committed;
}

}  // namespace varve
