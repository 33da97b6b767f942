// Between Python's objects and the library's. All of it needs the GIL.
#pragma once

#include <nanobind/nanobind.h>

#include <filesystem>
#include "varve/query.h"

namespace varve::python {

namespace nb = nanobind;

/// A class or a function of varvedb._model.
nb::object model(const char* name);

nb::object to_python(std::string_view text);
nb::object to_python(const Value& value);
nb::object to_python(const Cell& cell);
nb::object to_python(const Version& version);
nb::object to_python(const Vertex& vertex);
nb::object to_python(const Edge& edge);
inline nb::object to_python(const std::string& text) { return to_python(std::string_view(text)); }
inline nb::object to_python(const Key& key) { return to_python(Value(key)); }
inline nb::object to_python(const VersionId& id) { return to_python(id.to_string()); }

template <class T>
nb::object to_python(const std::optional<T>& item) {
  return item ? to_python(*item) : nb::none();
}

template <class Range>
nb::list to_list(const Range& items) {
  nb::list list;
  for (const auto& item : items) list.append(to_python(item));
  return list;
}

template <class Map>
nb::dict to_dict(const Map& members) {
  nb::dict dict;
  for (const auto& [name, item] : members) dict[to_python(name)] = to_python(item);
  return dict;
}

/// Each raises TypeError for what is no such thing.
std::string text_from(nb::handle object);
std::filesystem::path path_from(nb::handle object);
Key key_from(nb::handle object);
Value value_from(nb::handle object);
Cell cell_from(nb::handle object, unsigned depth = 0);
Properties properties_from(nb::handle mapping);
/// From (source, target, type, key).
EdgeId edge_id_from(nb::handle id);

}  // namespace varve::python
