#include "src/export/schema.h"

#include <algorithm>

#include "src/io/exchange_names.h"

namespace varve::io {

void Schema::add(const Properties& more) {
  for (const auto& [name, value] : more) properties[name].insert(value.type());
}

Schema Schema::of_vertices(const Snapshot& snapshot) {
  Schema schema;
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    schema.has_labels |= !vertex.labels.empty();
    for (const std::string& label : vertex.labels)
      schema.labels_hold_separator |= label.find(';') != std::string::npos;
    schema.add(vertex.properties);
  });
  return schema;
}

Schema Schema::of_edges(const Snapshot& snapshot) {
  Schema schema;
  snapshot.for_each_edge([&](const Edge& edge) {
    schema.has_labels |= !edge.id.type.empty();
    schema.has_keys |= !edge.id.key.empty();
    schema.add(edge.properties);
  });
  return schema;
}

std::string name_beside(std::initializer_list<std::string_view> reserved, const std::string& name) {
  const bool clashes = name.starts_with(kPropertyPrefix) || std::ranges::count(reserved, name) > 0;
  return clashes ? std::string(kPropertyPrefix) + name : name;
}

}  // namespace varve::io
