#include "engines/incremental/live_components.h"

namespace varve::engines {

void LiveComponents::reset(const BigVector<VertexRef>& labels) {
  heaps_.clear();
  leaders_.clear();
  touched_ = renamed_parts_ = {};
  parts_.clear();
  unused_.clear();
  sizes_.clear();
  grow();
  for (Slot v = 0; v < labels.size(); ++v) {
    if (labels[v] != VertexRef{v} || !context_.graph().present(v)) continue;
    part_of_[v] = static_cast<Part>(parts_.size());
    parts_.push_back({v, 1});
  }
  for (Slot v = 0; v < labels.size(); ++v) {
    const auto top = static_cast<Slot>(labels[v]);
    if (top == v) continue;
    ++parts_[part_of_[v] = part_of_[top]].size;
    heaps_.put_under(top, v);
  }
  count_ = parts_.size();
  for (const Members& members : parts_) {
    if (members.size > 1) ++sizes_[members.size];
  }
}

void LiveComponents::grow() {
  keys_ = context_.keys();
  heaps_.grow(keys_);
  part_of_.resize(keys_.size());
}

LiveComponents::Part LiveComponents::new_part() {
  if (unused_.empty()) {
    parts_.push_back({});
    return static_cast<Part>(parts_.size() - 1);
  }
  const Part part = unused_.back();
  unused_.pop_back();
  return part;
}

void LiveComponents::set_part(Part part, Members members) {
  const Members before = std::exchange(parts_[part], members);
  if (before.size > 1 && --sizes_[before.size] == 0) sizes_.erase(before.size);
  if (members.size > 1) ++sizes_[members.size];
  count_ += before.size == 0;
  count_ -= members.size == 0;
  if (members.size == 0) unused_.push_back(part);
  if (before.top == members.top) return;
  leaders_.update(part);
  renamed_parts_.add(part);
}

void LiveComponents::add_vertex(Slot v) {
  touched_.add(v);
  set_part(part_of_[v] = new_part(), {v, 1});
}

void LiveComponents::remove_vertex(Slot v) {
  touched_.add(v);
  set_part(part_of_[v], {});
}

void LiveComponents::join_parts(Part a, Part b) {
  if (parts_[a].size < parts_[b].size) std::swap(a, b);
  const Members smaller = parts_[b];
  heaps_.list(smaller.top, members_);
  for (const Slot v : members_) {
    part_of_[v] = a;
    touched_.add(v);
  }
  set_part(b, {});
  set_part(a, {heaps_.join(parts_[a].top, smaller.top), parts_[a].size + smaller.size});
}

LiveComponents::Part LiveComponents::split_off(std::span<const Slot> piece) {
  const Part old = part_of_[piece.front()];
  const Part made = new_part();
  Members rest = parts_[old];
  Members taken;
  for (const Slot v : piece) {
    rest = {heaps_.take_out(rest.top, v), rest.size - 1};
    taken = {heaps_.join(taken.top, v), taken.size + 1};
    part_of_[v] = made;
    touched_.add(v);
  }
  set_part(old, rest);
  set_part(made, taken);
  return made;
}

std::optional<Value> LiveComponents::find(const Key& key) const {
  const auto slot = context_.find(key);
  return slot ? std::optional(label(*slot)) : std::nullopt;
}

void LiveComponents::for_each(const VisitValue& visit) const {
  for (const Slot v : context_.slots_by_key()) {
    if (context_.graph().present(v)) visit(keys_[v].to_key(), label(v));
  }
}

std::vector<std::pair<Key, Value>> LiveComponents::top(std::size_t count) const {
  std::vector<std::pair<Key, Value>> rows;
  leaders_.for_each(parts_.size(), [&](Part part) {
    Slot rest = parts_[part].top;
    for (members_.clear(); rest != KeyHeaps::kEmpty && rows.size() < count;
         rest = heaps_.take_out(rest, rest)) {
      rows.emplace_back(keys_[rest].to_key(), label(rest));
      members_.push_back(rest);
    }
    for (; !members_.empty(); members_.pop_back()) rest = heaps_.join(rest, members_.back());
    return rows.size() < count;
  });
  return rows;
}

std::vector<Value> LiveComponents::summary() const {
  return {count_, sizes_.empty() ? std::min<std::uint64_t>(count_, 1) : sizes_.rbegin()->first};
}

std::optional<std::vector<Key>> LiveComponents::take_touched() const {
  for (const Part part : renamed_parts_.take().value_or(std::vector<Part>())) {
    if (!has(part)) continue;
    heaps_.list(parts_[part].top, members_);
    for (const Slot v : members_) touched_.add(v);
  }
  return touched_.take_keys(context_);
}

}  // namespace varve::engines
