#pragma once

#include <string>
#include <vector>

#include "tools/cli/context.h"

namespace varve::cli {

/// The columns of `log`, and a version's row in them.
inline std::vector<std::string> version_columns() {
  return {"version", "parents", "time", "vertices", "edges", "message"};
}

inline std::string parents_text(const Context& context, const Version& version) {
  std::string text;
  for (const VersionId& parent : version.parents)
    text += (text.empty() ? "" : " ") + context.id_text(parent);
  return text;
}

inline std::vector<Value> version_row(const Context& context, const Version& version) {
  Value::List ids;
  for (const VersionId& parent : version.parents) ids.emplace_back(parent.to_string());
  const bool as_list = context.style().format == io::TableFormat::jsonl;
  return {context.id_text(version.id),
          as_list ? Value(ids) : io::text_or_absent(parents_text(context, version)),
          version.time,
          version.vertex_count,
          version.edge_count,
          version.message};
}

}  // namespace varve::cli
