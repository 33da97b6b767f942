// The formats that hold a whole graph in one file. docs/export.md describes each.
#pragma once

#include <ostream>
#include <span>

#include "storage/util/function_ref.h"
#include "varve/snapshot.h"

namespace varve::io {

void write_json_lines(const Snapshot& snapshot, std::ostream& out);
void write_graphml(const Snapshot& snapshot, std::ostream& out);
void write_dot(const Snapshot& snapshot, std::ostream& out);

/// With more than one version, each element and value has its spans of time. Requires times that
/// never fall.
void write_gexf(std::span<const Version> versions,
                storage::FunctionRef<Snapshot(const Version&)> open, std::ostream& out);

}  // namespace varve::io
