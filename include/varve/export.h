#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>

#include "varve/progress.h"
#include "varve/snapshot.h"

namespace varve {

class Database;

/// docs/export.md says what each holds.
enum class ExportFormat { csv, tsv, jsonl, graphml, gexf, dot };

struct ExportOptions {
  /// Writes the vertices instead of the edges.
  bool vertices = false;
  /// Without it, a file's ending picks the format, and a stream gets CSV.
  std::optional<ExportFormat> format = {};
  /// Leaves out the apostrophe before text that a spreadsheet would run.
  bool raw = false;
  ProgressCallback progress = {};
};

/// Writes in key order.
void export_graph(const Snapshot& snapshot, std::ostream& out, const ExportOptions& options = {});
/// The file appears whole, or not at all. A path that ends in "/" is a folder of CSV files.
void export_graph(const Snapshot& snapshot, const std::filesystem::path& file,
                  const ExportOptions& options = {});

/// Writes a range as GEXF, with the spans of time in which each element and value was there.
void export_timeline(const Database& database, std::string_view range,
                     const std::filesystem::path& file, const ProgressCallback& progress = {});

}  // namespace varve
