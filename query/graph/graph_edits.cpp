#include <random>

#include <fmt/format.h>

#include "query/graph/graph.h"
#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

using storage::in_quotes;

/// A UUID of version 4.
std::string random_key() {
  thread_local std::random_device device;
  const std::array<std::uint32_t, 4> bits = {device(), device(), device(), device()};
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:04x}{:08x}", bits[0], bits[1] >> 16,
                     bits[1] & 0xfff, (bits[2] >> 16 & 0x3fff) | 0x8000, bits[2] & 0xffff, bits[3]);
}

[[noreturn]] void exists_already(const std::string& what) {
  throw QueryError("ConstraintVerificationFailed: Exists", what + " exists already",
                   "match it, or use MERGE", {}, ErrorKind::already_exists);
}

void check_vertex(const Vertex& vertex) {
  for (const std::string& label : vertex.labels) storage::check_label(label);
  storage::check_properties(vertex.properties);
}

}  // namespace

Graph::Edit<Vertex>& Graph::edit(Slot v) {
  unstored_vertices_.insert(v);
  const auto found = vertices_.find(v);
  return found != vertices_.end() ? found->second
                                  : vertices_.emplace(v, Edit<Vertex>{vertex(v)}).first->second;
}

Graph::Edit<Edge>& Graph::edit(Rel rel) {
  unstored_edges_.insert(rel);
  const auto found = edges_.find(rel);
  return found != edges_.end() ? found->second
                               : edges_.emplace(rel, Edit<Edge>{stored_edge(rel)}).first->second;
}

Slot Graph::create_vertex(std::optional<Key> key, Labels labels, Properties properties) {
  if (key) storage::check_key(*key);
  if (key && find(storage::KeyView(*key)))
    exists_already("the node with the key " + in_quotes(key->to_string()));
  if (slot_count() >= storage::kMaxKeys) storage::throw_too_many_keys();
  const Slot v = stored_slots_ + created_slots_++;
  const Vertex& made = (vertices_[v] = {{key ? *key : Key(random_key())}}).element;
  created_keys_[made.key] = v;
  change(v, [&](Vertex& vertex) {
    vertex.labels = std::move(labels);
    vertex.properties = std::move(properties);
  });
  return v;
}

std::optional<Rel> Graph::find_edge(Slot source, Slot target, const std::string& type,
                                    const std::string& key) const {
  EdgeId id{this->key(source).to_key(), this->key(target).to_key(), type, key};
  if (!directed_ && id.target < id.source) std::swap(id.source, id.target);
  if (const auto made = created_ids_.find(id); made != created_ids_.end()) return made->second;
  std::optional<Rel> found;
  if (source >= stored_slots_ || target >= stored_slots_) return found;
  out_.any_run(source, [&](detail::Arcs run) {
    for (const Slot& end : std::ranges::equal_range(run.targets, run.targets + run.size, target)) {
      const Rel stored = rel(source, target, run.row(static_cast<std::size_t>(&end - run.targets)));
      if (has(stored) && edge_id(stored) == id) return found = stored, true;
    }
    return false;
  });
  return found;
}

Rel Graph::create_edge(Slot source, Slot target, const std::string& type,
                       std::optional<std::string> key, Properties properties) {
  edited(source);
  edited(target);
  storage::check_text(type, "the edge type");
  if (key) storage::check_text(*key, "the edge key");
  const bool has_twin = find_edge(source, target, type, key.value_or("")).has_value();
  if (key && has_twin) exists_already("the relationship with the key " + in_quotes(*key));
  EdgeId id{this->key(source).to_key(), this->key(target).to_key(), type,
            key        ? *key
            : has_twin ? random_key()
                       : ""};
  if (!directed_ && id.target < id.source) std::swap(id.source, id.target);
  const Rel made =
      rel(source, target, static_cast<Row>(stored_->records().size() + created_rows_++));
  created_ids_[id] = made;
  edges_[made] = {{std::move(id)}};
  created_arcs_[1].insert({source, target, made.row});
  created_arcs_.at(directed_ ? 0 : 1).insert({target, source, made.row});
  change(made, [&](Properties& own) { own = std::move(properties); });
  return made;
}

void Graph::change(Slot v, storage::FunctionRef<void(Vertex&)> edit_vertex) {
  edited(v);
  Vertex& vertex = edit(v).element;
  edit_vertex(vertex);
  std::erase_if(vertex.properties,
                [](const auto& property) { return property.second.is_absent(); });
  check_vertex(vertex);
  for (auto& [subject, index] : open_->indexes()) file_in(index, subject, v, vertex);
}

void Graph::change(Rel rel, storage::FunctionRef<void(Properties&)> edit_properties) {
  edited(rel);
  Properties& properties = edit(rel).element.properties;
  edit_properties(properties);
  std::erase_if(properties, [](const auto& property) { return property.second.is_absent(); });
  storage::check_properties(properties);
}

void Graph::remove(Slot v) {
  if (!has(v)) return;
  Edit<Vertex>& vertex = edit(v);
  vertex.deleted = true;
  created_keys_.erase(vertex.element.key);
}

void Graph::remove(Rel rel) {
  if (!has(rel)) return;
  Edit<Edge>& edge = edit(rel);
  edge.deleted = true;
  created_ids_.erase(edge.element.id);
}

void Graph::load(const detail::TransactionState& transaction) {
  const auto slot_of = [&](const Key& key) { return find(storage::KeyView(key)); };
  for (const auto& [key, made] : transaction.vertices) {
    if (!made.after) continue;
    const auto v = slot_of(key);
    change(v ? *v : create_vertex(key, {}, {}),
           [&after = made.after](Vertex& vertex) { vertex = *after; });
  }
  for (const auto& [id, made] : transaction.edges) {
    const auto known = made.before
                           ? find_edge(*slot_of(id.source), *slot_of(id.target), id.type, id.key)
                           : std::nullopt;
    if (!made.after) {
      if (known) remove(*known);
    } else {
      change(known ? *known
                   : create_edge(*slot_of(id.source), *slot_of(id.target), id.type, id.key, {}),
             [&after = made.after](Properties& properties) { properties = after->properties; });
    }
  }
  for (const auto& [key, made] : transaction.vertices) {
    if (made.before && !made.after) remove(*slot_of(key));
  }
  unstored_vertices_.clear();
  unstored_edges_.clear();
}

void Graph::store(detail::TransactionState& transaction) {
  for (const Slot v : unstored_vertices_) {
    if (has(v) || rels_at(v).empty()) continue;
    QueryError error(
        "ConstraintVerificationFailed: DeleteConnectedNode",
        fmt::format("the node {} still has relationships", in_quotes(key(v).to_key().to_string())),
        "delete them too, or use DETACH DELETE");
    error.while_running = true;
    throw QueryError(error);
  }
  // What was deleted goes first, since a new element may have taken its key.
  for (const bool deleted : {true, false}) {
    for (const Slot v : unstored_vertices_) {
      const Edit<Vertex>& vertex = vertices_.at(v);
      if (vertex.deleted == deleted)
        transaction.edit(vertex.element.key).after =
            deleted ? std::nullopt : std::optional(vertex.element);
    }
    for (const Rel rel : unstored_edges_) {
      const Edit<Edge>& edge = edges_.at(rel);
      if (edge.deleted == deleted)
        transaction.edit(edge.element.id).after =
            deleted ? std::nullopt : std::optional(edge.element);
    }
  }
  unstored_vertices_.clear();
  unstored_edges_.clear();
}

}  // namespace varve::query
