// The names by which an export marks what a format has no word for, and an import finds it again.
#pragma once

#include <string_view>

namespace varve::io {

/// It stands before the name of a property that would be taken for something else.
inline constexpr std::string_view kPropertyPrefix = "property:";
inline std::string_view without_property_prefix(std::string_view name) {
  return name.substr(name.starts_with(kPropertyPrefix) ? kPropertyPrefix.size() : 0);
}

/// The one member of the first row of JSON Lines that hold a whole graph.
inline constexpr std::string_view kGraphMember = "$graph";

inline constexpr const char* kFolderManifest = "graph.json";
inline constexpr const char* kFolderEdges = "edges.csv";
inline constexpr const char* kFolderVertices = "vertices.csv";

/// GraphML: the namespace of a key's `type` attribute, and the names of the keys that are no
/// property.
inline constexpr std::string_view kXmlNamespace = "urn:varve:graphml";
inline constexpr std::string_view kXmlLabels = "varve:labels";
inline constexpr std::string_view kXmlType = "varve:type";
inline constexpr std::string_view kXmlKey = "varve:key";

}  // namespace varve::io
