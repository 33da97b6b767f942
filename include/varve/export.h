#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>

#include "varve/snapshot.h"

namespace varve {

enum class ExportFormat { csv, tsv, jsonl };

struct ExportOptions {
  /// Writes the vertices instead of the edges.
  bool vertices = false;
  /// Without it, a file's ending picks the format, and a stream gets CSV.
  std::optional<ExportFormat> format = {};
  /// Leaves out the apostrophe before text that a spreadsheet would run.
  bool raw = false;
};

/// Writes a row for each edge, or each vertex, in key order.
void export_graph(const Snapshot& snapshot, std::ostream& out, const ExportOptions& options = {});
/// The file appears whole, or not at all.
void export_graph(const Snapshot& snapshot, const std::filesystem::path& file,
                  const ExportOptions& options = {});

}  // namespace varve
