#include "src/python/native/values.h"

namespace varve::python {
namespace {

nb::object checked(PyObject* made) {
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

[[noreturn]] void wrong_type(nb::handle object, const char* wanted) {
  PyErr_Format(PyExc_TypeError, "%s is needed, and not %.80R", wanted, object.ptr());
  throw nb::python_error();
}

std::optional<std::int64_t> integer_from(nb::handle object) {
  int overflow = 0;
  const std::int64_t number = PyLong_AsLongLongAndOverflow(object.ptr(), &overflow);
  return overflow == 0 ? std::optional(number) : std::nullopt;
}

/// Nothing for a list or a map.
std::optional<Value> scalar_from(nb::handle object) {
  PyObject* raw = object.ptr();
  if (object.is_none()) return Value();
  if (PyBool_Check(raw)) return Value(raw == Py_True);
  if (PyFloat_Check(raw)) return Value(PyFloat_AsDouble(raw));
  if (PyUnicode_Check(raw)) return Value(text_from(object));
  if (PyLong_Check(raw)) {
    if (const auto number = integer_from(object)) return Value(*number);
    throw Error(ErrorKind::bad_input, text_from(nb::str(object)) + " does not fit a 64-bit integer",
                "store it as text");
  }
  if (PyList_Check(raw) || PyTuple_Check(raw) || PyDict_Check(raw)) return std::nullopt;
  if (const nb::object time = model("time_parts")(object); !time.is_none())
    return Value(Timestamp{nb::cast<std::int64_t>(time[0]), nb::cast<std::int32_t>(time[1])});
  return std::nullopt;
}

Value value_of(const Cell& cell, nb::handle object) {
  if (const auto* value = std::get_if<Value>(&cell.data)) return *value;
  const auto* items = std::get_if<Cell::List>(&cell.data);
  if (items == nullptr) wrong_type(object, "a bool, a number, text, a datetime or a list of those");
  Value::List list;
  for (const Cell& item : *items) list.push_back(value_of(item, object));
  return list;
}

}  // namespace

nb::object model(const char* name) {
  static const nb::handle kModule = nb::module_::import_("varvedb._model").release();
  return kModule.attr(name);
}

nb::object to_python(std::string_view text) {
  return checked(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

nb::object to_python(const Value& value) {
  switch (value.type()) {
    case Value::Type::boolean: return nb::cast(value.boolean());
    case Value::Type::integer: return nb::cast(value.integer());
    case Value::Type::real: return nb::cast(value.real());
    case Value::Type::text: return to_python(value.text());
    case Value::Type::timestamp:
      return model("time_from")(value.timestamp().seconds, value.timestamp().nanoseconds);
    case Value::Type::list: return to_list(value.list());
    default: return nb::none();
  }
}

nb::object to_python(const Cell& cell) {
  return std::visit(
      []<class T>(const T& held) -> nb::object {
        if constexpr (std::same_as<T, Cell::List>)
          return to_list(held);
        else if constexpr (std::same_as<T, Cell::Map>)
          return to_dict(held);
        else if constexpr (std::same_as<T, Path>)
          return model("Path")(to_list(held.vertices), to_list(held.edges));
        else
          return to_python(held);
      },
      cell.data);
}

nb::object to_python(const Version& version) {
  return model("Version")(to_python(version.id), nb::tuple(to_list(version.parents)),
                          to_python(Value(version.time)), to_python(version.author),
                          to_python(version.message), version.vertex_count, version.edge_count,
                          to_python(version.fingerprint.to_string()));
}

nb::object to_python(const Vertex& vertex) {
  return model("Vertex")(to_python(vertex.key),
                         checked(PyFrozenSet_New(to_list(vertex.labels).ptr())),
                         to_dict(vertex.properties));
}

nb::object to_python(const Edge& edge) {
  const auto& [source, target, type, key] = edge.id;
  return model("Edge")(to_python(source), to_python(target), to_python(type), to_python(key),
                       to_dict(edge.properties));
}

std::string text_from(nb::handle object) {
  if (!PyUnicode_Check(object.ptr())) wrong_type(object, "text");
  Py_ssize_t size = 0;
  const char* text = PyUnicode_AsUTF8AndSize(object.ptr(), &size);
  if (text == nullptr) throw nb::python_error();
  return {text, text + size};
}

std::filesystem::path path_from(nb::handle object) {
  PyObject* bytes = nullptr;
  if (PyUnicode_FSConverter(object.ptr(), static_cast<void*>(&bytes)) == 0)
    throw nb::python_error();
  return nb::steal<nb::bytes>(bytes).c_str();
}

Key key_from(nb::handle object) {
  if (PyUnicode_Check(object.ptr())) return text_from(object);
  if (PyBool_Check(object.ptr()) || PyIndex_Check(object.ptr()) == 0)
    wrong_type(object, "an integer or text, as a vertex's key,");
  const nb::object whole = checked(PyNumber_Index(object.ptr()));
  const auto number = integer_from(whole);
  return number ? Key(*number) : Key(text_from(nb::str(whole)));
}

Value value_from(nb::handle object) { return value_of(cell_from(object), object); }

Cell cell_from(nb::handle object, unsigned depth) {
  if (depth > 64)
    throw Error(ErrorKind::limit, "a value is nested more than 64 deep", "flatten it");
  if (auto scalar = scalar_from(object)) return std::move(*scalar);
  if (PyDict_Check(object.ptr())) {
    Cell::Map members;
    for (const auto [name, member] : nb::borrow<nb::dict>(object))
      members[text_from(name)] = cell_from(member, depth + 1);
    return members;
  }
  if (!PyList_Check(object.ptr()) && !PyTuple_Check(object.ptr()))
    return cell_from(model("plain")(object), depth + 1);
  Cell::List items;
  for (const nb::handle item : object) items.push_back(cell_from(item, depth + 1));
  return items;
}

Properties properties_from(nb::handle mapping) {
  Properties properties;
  if (mapping.is_none()) return properties;
  if (!nb::hasattr(mapping, "items"))
    throw nb::type_error("properties are a dict; a vertex's labels go in labels=");
  for (const nb::handle item : mapping.attr("items")())
    properties[text_from(item[0])] = value_from(item[1]);
  return properties;
}

EdgeId edge_id_from(nb::handle id) {
  return {key_from(id[0]), key_from(id[1]), text_from(id[2]), text_from(id[3])};
}

}  // namespace varve::python
