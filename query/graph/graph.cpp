#include "query/graph/graph.h"

#include <algorithm>

#include "query/values/compare.h"
#include "storage/graph/record.h"
#include "storage/util/sort.h"

namespace varve::query {
namespace {

[[noreturn]] void was_deleted(const char* what) {
  throw QueryError("EntityNotFound: DeletedEntityAccess",
                   std::string(what) + " was deleted by this query",
                   "read what you need of it before the DELETE");
}

Datum property_among(const Properties& properties, const Name& name) {
  const auto found = properties.find(name.text);
  return found != properties.end() ? to_datum(found->second) : Datum();
}

}  // namespace

Graph::Graph(std::shared_ptr<OpenGraph> open) : open_(std::move(open)) { read_open_graph(); }

void Graph::move_to(const storage::VersionRecord& version) {
  open_->move_to(version);
  read_open_graph();
}

void Graph::read_open_graph() {
  stored_ = &open_->graph();
  names_ = open_->names().get();
  out_ = stored_->out();
  in_ = stored_->in();
  directed_ = stored_->directed();
  stored_slots_ = stored_->slot_count();
}

bool Graph::has_among_edits(Slot v) const {
  const auto found = vertices_.find(v);
  return found != vertices_.end() ? !found->second.deleted : stored_->present(v);
}

bool Graph::has(Rel rel) const {
  const auto found = edges_.find(rel);
  return found == edges_.end() || !found->second.deleted;
}

const Vertex* Graph::edited(Slot v) const {
  const auto found = vertices_.empty() ? vertices_.end() : vertices_.find(v);
  if (found == vertices_.end()) return nullptr;
  if (found->second.deleted) was_deleted("the node");
  return &found->second.element;
}

const Edge* Graph::edited(Rel rel) const {
  const auto found = edges_.find(rel);
  if (found == edges_.end()) return nullptr;
  if (found->second.deleted) was_deleted("the relationship");
  return &found->second.element;
}

std::optional<Slot> Graph::find(storage::KeyView key) const {
  const auto made = created_keys_.empty() ? created_keys_.end() : created_keys_.find(key.to_key());
  if (made != created_keys_.end()) return made->second;
  const auto id = names_->keys.find(key);
  const auto slot = id ? stored_->slot_of(*id) : std::nullopt;
  return slot && has(*slot) ? slot : std::nullopt;
}

storage::KeyView Graph::key(Slot v) const {
  return v < stored_slots_ ? names_->keys[stored_->id_of(v)]
                           : storage::KeyView(vertices_.at(v).element.key);
}

std::uint64_t Graph::id_of(Slot v) const {
  if (v < stored_slots_) return stored_->id_of(v);
  const auto id = names_->keys.find(key(v));
  return id ? *id : key(v).hash();
}

std::uint64_t Graph::hash(Rel rel) const {
  using storage::mix64;
  const bool is_stored = rel.row < stored_->records().size();
  const std::string key =
      is_stored
          ? (rel.row == 0
                 ? ""
                 : storage::Record::decode(storage::edge_identity(stored_->records()[rel.row])).key)
          : edge_id(rel).key;
  return mix64(id_of(rel.source)) * (directed_ ? 3 : 1) + mix64(id_of(rel.target)) +
         storage::hash64(key);
}

bool Graph::has_label(Slot v, const Name& label) const {
  if (const Vertex* vertex = edited(v)) return vertex->labels.contains(label.text);
  return storage::has_label(stored_->records()[stored_->vertex_row(v)], label.symbol);
}

bool Graph::has_type(Rel rel, const Name& type) const {
  if (rel.row >= stored_->records().size()) return edges_.at(rel).element.id.type == type.text;
  const std::string_view record = stored_->records()[rel.row];
  return type.text.empty() ? record.empty() || record.front() == 0
                           : storage::has_label(record, type.symbol);
}

Datum Graph::property(Slot v, const Name& name) const {
  if (const Vertex* vertex = edited(v)) return property_among(vertex->properties, name);
  return to_datum(storage::find_property(stored_->records()[stored_->vertex_row(v)], name.symbol));
}

Datum Graph::property(Rel rel, const Name& name) const {
  if (const Edge* edge = edited(rel)) return property_among(edge->properties, name);
  return to_datum(storage::find_property(stored_->records()[rel.row], name.symbol));
}

Vertex Graph::vertex(Slot v) const {
  if (const Vertex* vertex = edited(v)) return *vertex;
  return storage::decode_vertex(key(v), stored_->records()[stored_->vertex_row(v)], *names_);
}

Edge Graph::stored_edge(Rel rel) const {
  const bool swaps = !directed_ && key(rel.target) < key(rel.source);
  return storage::decode_edge(key(swaps ? rel.target : rel.source),
                              key(swaps ? rel.source : rel.target), stored_->records()[rel.row],
                              *names_);
}

Edge Graph::edge(Rel rel) const {
  const Edge* edge = edited(rel);
  return edge != nullptr ? *edge : stored_edge(rel);
}

EdgeId Graph::edge_id(Rel rel) const {
  const auto found = edges_.find(rel);
  return found != edges_.end() ? found->second.element.id : stored_edge(rel).id;
}

Name Graph::name(std::string text) const {
  const storage::Symbol symbol = names_->find_name(text).value_or(storage::kNoKey);
  return {std::move(text), symbol};
}

void Graph::for_each_rel_between(Slot v, Slot to, bool out,
                                 storage::FunctionRef<void(Rel)> visit) const {
  const auto take = [&](Row row) {
    const Rel found = out ? rel(v, to, row) : rel(to, v, row);
    if (has(found)) visit(found);
  };
  if (v < stored_slots_ && to < stored_slots_) {
    // The shorter of the two lists is searched.
    const bool from_far_end = arcs(!out).degree(to) < arcs(out).degree(v);
    arcs(out != from_far_end).for_each_run(from_far_end ? to : v, [&](detail::Arcs run) {
      for (const Slot& target :
           std::ranges::equal_range(run.targets, run.targets + run.size, from_far_end ? v : to))
        take(run.row(static_cast<std::size_t>(&target - run.targets)));
    });
  }
  const auto& made = created_arcs_.at(out);
  for (auto arc = made.lower_bound({v, to, 0});
       arc != made.end() && (*arc)[0] == v && (*arc)[1] == to; ++arc)
    take((*arc)[2]);
}

std::vector<Rel> Graph::rels_at(Slot v) const {
  std::vector<Rel> rels;
  for (const bool out : {true, false}) {
    if (!out && !directed_) break;
    any_run(v, out, [&](detail::Arcs run) {
      for (std::uint32_t i = 0; i < run.size; ++i) {
        const Rel found =
            out ? rel(v, run.targets[i], run.row(i)) : rel(run.targets[i], v, run.row(i));
        if (has(found)) rels.push_back(found);
      }
      return false;
    });
  }
  return rels;
}

void Graph::file_in(SlotIndex& index, const SlotIndex::Subject& subject, Slot v,
                    const Vertex& vertex) const {
  if (subject.is_label) {
    if (vertex.labels.contains(subject.name)) index.add(0, v);
  } else if (const auto found = vertex.properties.find(subject.name);
             found != vertex.properties.end() && has(v)) {
    index.add(static_cast<std::uint32_t>(hash_of(to_datum(found->second))), v);
  }
}

void Graph::look_up(const SlotIndex::Subject& subject, std::span<const Datum> values,
                    std::vector<Slot>& slots) const {
  const SlotIndex& index = open_->index(subject, [&](SlotIndex& made) {
    for (const auto& [v, edit] : vertices_) file_in(made, subject, v, edit.element);
  });
  bool in_order = values.size() <= 1;
  if (subject.is_label) in_order = index.find(0, slots);
  for (const Datum& value : values)
    in_order &= index.find(static_cast<std::uint32_t>(hash_of(value)), slots);
  if (!in_order) {
    storage::vector_sort(slots);
    slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
  }
  std::erase_if(slots, [&](Slot v) { return v >= slot_count() || !has(v); });
}

}  // namespace varve::query
