// What an import leaves for the next one. It lies outside the fingerprint, and each version holds
// only what it adds to the state before it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

/// The first rows of a file, by which a grown copy is recognised.
struct SourceMark {
  std::uint64_t rows = 0;
  std::uint64_t hash = 0;

  bool operator==(const SourceMark&) const = default;
};

/// How far a file was taken, in bytes of its text as UTF-8.
struct FilePosition {
  std::uint64_t path = 0;  ///< A hash.
  std::uint64_t bytes = 0;
  std::uint64_t hash = 0;
  std::uint64_t lines = 0;
  std::uint64_t opening_bytes = 0;  ///< Those that its layout was worked out from.
  std::string column_types = {};    ///< A byte for each property, or none.
  bool operator==(const FilePosition&) const = default;
};

struct ImportSettings {
  std::string window;               ///< A span, or empty.
  std::int64_t window_seconds = 0;  ///< The longest that the span can be.
  std::uint8_t repeats = 0;         ///< A varve::Repeats.
  /// The end of the last interval imported, in seconds. The marked files' earlier rows are taken.
  std::int64_t through = INT64_MIN;
  std::vector<SourceMark> sources;
  bool lists_vertices = false;  ///< This state or an earlier one does.

  std::vector<FilePosition> positions = {};  ///< Of the latest files, oldest first.

  /// Each takes the place of any for the same path.
  void add_positions(std::span<const FilePosition> more);
  std::string encode() const;
  static ImportSettings decode(std::string_view bytes);

  bool operator==(const ImportSettings&) const = default;
};

/// Rows of an edge file, by column. A column is empty where all its items would be 0.
struct Events {
  enum class Op : std::uint8_t { add, update, remove };

  Facts edges;
  BigVector<Op> ops;
  BigVector<std::int64_t> seconds;

  std::size_t size() const { return edges.size(); }
  Op op(std::size_t i) const { return ops.empty() ? Op::add : ops[i]; }
  /// Requires that `from` has times.
  void add(const Events& from, std::size_t i, Row row);
};

struct ImportState {
  ImportSettings settings;
  Events events;   ///< Those that entered the window, in order.
  Facts vertices;  ///< What vertex files gave, for when each vertex appears.
  RecordList records;

  Blob encode() const;
};

/// What one version adds. Requires that it has state of its own.
ImportState load_own_import_state(const Store& store, const VersionRecord& version);
/// The settings in force at the version.
std::optional<ImportSettings> load_import_settings(const Store& store,
                                                   const VersionRecord& version);

/// All states up to the version as one, oldest first. Events from before `since` may be left out.
ImportState load_import_state(const Store& store, const VersionRecord& version, std::int64_t since);

}  // namespace varve::storage
