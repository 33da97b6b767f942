#pragma once

#include "src/read/chunk.h"

namespace varve::importing {

/// Takes the parsed chunks of one file, in order.
class Collector {
 public:
  /// The first chunk starts at `first_line`.
  Collector(Source& source, detail::ImportData& data, std::uint64_t first_line);

  /// Throws RowError for a bad row, unless those are skipped.
  void take(const Chunk& chunk);
  /// Settles what only the whole file can, and adds the source to the data.
  void finish();

  std::uint64_t next_line() const { return next_line_; }

 private:
  void add_facts(const Chunk& chunk, const Chunk::Rows& rows, bool edges, storage::Facts& facts);
  void settle_day_and_month();

  Source& source_;
  detail::ImportData& data_;
  storage::Facts& vertices_;
  std::uint64_t next_line_;
  std::uint64_t comments_ = 0;
  std::vector<storage::KeyId> ids_;
  std::vector<Timestamp> month_first_times_;
};

/// For a reader that goes through a file on one thread. Its lines count from 1.
class RowSink {
 public:
  RowSink(Source& source, detail::ImportData& data)
      : source_(source),
        data_(data),
        collector_(source, data, 0),
        out_(chunk_, source, data.options) {}

  const ImportOptions& options() const { return data_.options; }
  void note(std::string text) { source_.layout.notes.push_back(std::move(text)); }

  /// For the next row. The value of a property that the options give a type is converted.
  void start(std::uint64_t line, std::string_view type = {}, std::string_view key = {});
  void add_property(const std::string& name, Value value);
  /// Each drops a row that was rejected.
  void add_edge(std::string_view source, std::string_view target, std::optional<bool> directed);
  void add_vertex(std::string_view key);
  void say_direction(bool directed, std::uint64_t line);

  /// For the row at hand. Throws, unless bad rows are skipped.
  void reject(std::string what, std::string hint);
  bool rejected() const { return rejected_; }
  /// For a fault of the whole file.
  [[noreturn]] void fail(std::uint64_t line, const std::string& what, const std::string& hint,
                         ErrorKind kind = ErrorKind::bad_input) const;
  void finish();

 private:
  bool takes_key(std::string_view key);
  void flush(bool whatever_its_size);

  Source& source_;
  detail::ImportData& data_;
  Collector collector_;
  Chunk chunk_;
  ChunkWriter out_;
  std::uint64_t line_ = 0;
  bool rejected_ = false;
};

/// Adds a note on a file, unless one on another file has said the same.
void add_note(const std::string& file, const std::string& text, std::vector<std::string>& notes);

/// The value as the type that the options give the property. Throws where it is none of that type.
Value as_declared(const std::string& name, Value value, const ImportOptions& options);

}  // namespace varve::importing
