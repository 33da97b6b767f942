#include "storage/merge/patch.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "storage/model/validation.h"
#include "storage/model/value_text.h"

namespace varve::storage {
namespace {

using Action = Change::Action;

Error mismatch(const std::string& what) {
  return {ErrorKind::conflict, what,
          "apply it to the version that it was made from, or use 'varve cherry-pick'"};
}

std::string shown(const Value& value) {
  if (value.is_absent()) return "absent";
  std::string json;
  append_json(json, value, true);
  return in_quotes(json);
}

void check_shape(const Change& row) {
  const auto require = [](bool holds, const char* message, const char* hint) {
    if (!holds) throw Error(ErrorKind::bad_input, message, hint);
  };
  require(row.target || (row.type.empty() && row.key.empty()), "a vertex has no type or key",
          "leave them out, or name an edge");
  require(!row.property.empty() || (row.action != Action::change && row.old_value.is_absent() &&
                                    row.new_value.is_absent()),
          "the row names no property", "name one, or add or remove the element without values");
  require(row.action != Action::add || row.old_value.is_absent(), "what is added has no old value",
          "leave it out, or write 'change'");
  require(row.action != Action::remove || row.new_value.is_absent(),
          "what is removed has no new value", "leave it out, or write 'change'");
  if (row.property != kLabelProperty) return;
  const Value& label = row.old_value.is_absent() ? row.new_value : row.old_value;
  require(!row.target && row.old_value.is_absent() != row.new_value.is_absent() &&
              label.type() == Value::Type::text,
          "the row is no change of a vertex's label",
          "give the label as text, in either old or new");
}

}  // namespace

Patch::Patch(const Folder& folder, WriteOptions options,
             std::function<std::string(std::uint64_t)> place)
    : options_(std::move(options)),
      place_(std::move(place)),
      writer_(folder, options_.branch),
      graph_(writer_.graph()) {}

void Patch::at(std::uint64_t position, FunctionRef<void()> check) const try {
  check();
} catch (const Error& error) {
  throw Error(error.kind(), fmt::format("{}: {}", place_(position), error.what()), error.hint());
}

std::string Patch::spell(const Element& element) {
  return describe(name_of(element, writer_.names(), graph_.directed()));
}

Element Patch::element_of(const Change& row) {
  const auto id = [&](const Key& key) {
    check_key(key);
    return writer_.names().keys.intern(KeyView(key));
  };
  const KeyId source = id(row.source);
  if (!row.target) return Element::vertex(source);
  check_text(row.type, "the edge type");
  check_text(row.key, "the edge key");
  return Element::edge(edge_ends(source, id(*row.target), graph_.directed()),
                       encode_edge({{}, {}, row.type, row.key}, {}, writer_.names()));
}

Patch::Edit& Patch::edit_for(const Change& row, std::uint64_t position) {
  Element element = element_of(row);
  if (const auto known = edits_.find(element); known != edits_.end()) {
    if (known->second.action == row.action) return known->second;
    throw Error(ErrorKind::bad_input,
                fmt::format("{} has another kind of change at {}", describe(row),
                            place_(known->second.position)),
                "apply one diff at a time");
  }
  const RecordView before = element.find_in(graph_);
  if (before.has_value() == (row.action == Action::add))
    throw mismatch(describe(row) + (before ? " is there already" : " is not there"));
  Edit edit{row.action, before, Record::decode(before.value_or(element.identity)), position};
  return edits_.emplace(std::move(element), std::move(edit)).first->second;
}

void Patch::edit_label(Edit& edit, const Change& row) {
  const bool adds = row.old_value.is_absent();
  const std::string& text = (adds ? row.new_value : row.old_value).text();
  check_label(text);
  const Symbol label = writer_.names().intern_name(text);
  if ((std::erase(edit.record.labels, label) > 0) == adds) {
    throw mismatch(fmt::format("{} {} the label {}", describe(row), adds ? "already has" : "lacks",
                               in_quotes(text)));
  }
  if (adds) edit.record.add_label(label);
}

void Patch::edit_property(Edit& edit, const Change& row) {
  check_properties({{row.property, row.new_value}});
  const Symbol name = writer_.names().intern_name(row.property);
  if (const Value found = edit.record.get(name); found != row.old_value) {
    throw mismatch(fmt::format("{} of {} is {}, and not {}", in_quotes(row.property), describe(row),
                               shown(found), shown(row.old_value)));
  }
  edit.record.set(name, row.new_value);
}

void Patch::add(const Change& row, std::uint64_t position) {
  at(position, [&] {
    check_shape(row);
    Edit& edit = edit_for(row, position);
    if (row.property == kLabelProperty) return edit_label(edit, row);
    if (!row.property.empty()) return edit_property(edit, row);
    if (std::exchange(edit.has_own_row, true))
      throw Error(ErrorKind::bad_input, describe(row) + " is listed twice", "keep one row");
  });
}

/// A removal must list all that goes, so that it takes nothing that its author did not see.
void Patch::check_whole(const Element& element, const Edit& edit) {
  if (edit.action != Action::change && !edit.has_own_row) {
    throw Error(ErrorKind::bad_input, spell(element) + " has no row of its own, without a property",
                "add that row; to set or remove one property, write 'change'");
  }
  if (edit.action != Action::remove) return;
  const auto unlisted = [&](const std::string& what) {
    return mismatch(fmt::format("{} also has {}, which no row removes", spell(element), what));
  };
  const Names& names = writer_.names();
  if (!edit.record.properties.empty())
    throw unlisted("the property " + in_quotes(names.name(edit.record.properties.front().first)));
  if (element.is_edge) return;
  if (!edit.record.labels.empty())
    throw unlisted("the label " + in_quotes(names.name(edit.record.labels.front())));
  for (const auto& [ends, record] : graph_.edges_at(target_of(element.ends), Direction::both)) {
    const Element edge = Element::edge(ends, record);
    const auto found = edits_.find(edge);
    if (found == edits_.end() || found->second.action != Action::remove)
      throw unlisted(spell(edge));
  }
}

void Patch::add_ends(const Element& edge, std::uint64_t position) {
  for (const KeyId end : {source_of(edge.ends), target_of(edge.ends)}) {
    const Element vertex = Element::vertex(end);
    const auto found = edits_.find(vertex);
    if (found == edits_.end() && !graph_.find_vertex(end))
      edits_.emplace(vertex, Edit{Action::add, {}, {}, position, true});
    if (found != edits_.end() && found->second.action == Action::remove) {
      throw Error(ErrorKind::bad_input,
                  fmt::format("{} is added, but {} is removed", spell(edge), spell(vertex)),
                  "keep one of the two changes");
    }
  }
}

std::optional<Version> Patch::commit(const std::string& default_message) {
  for (const auto& entry : edits_) {
    at(entry.second.position, [&] {
      const auto& [element, edit] = entry;
      check_whole(element, edit);
      if (element.is_edge && edit.action == Action::add) add_ends(element, edit.position);
    });
  }
  Changes changes;
  for (const auto& [element, edit] : edits_) {
    const std::string record = edit.record.encode();
    add_change(changes, element, edit.before,
               edit.action == Action::remove ? RecordView() : record);
  }
  changes.normalize();
  if (changes.size() == 0) return std::nullopt;
  writer_.append(std::move(changes), {options_.message.empty() ? default_message : options_.message,
                                      options_.author, options_.time});
  writer_.publish("apply");
  return writer_.tip().version;
}

}  // namespace varve::storage
