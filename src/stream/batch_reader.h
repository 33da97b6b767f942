#pragma once

#include <memory>

#include "src/read/import_data.h"
#include "src/stream/row_queue.h"

namespace varve::streaming {

/// Parses the batches of one stream, with the layout and the column types that its first rows set.
class BatchReader {
 public:
  struct Batch {
    std::unique_ptr<detail::ImportData> data;
    std::size_t length = 0;
    std::uint64_t lines = 0;
    /// The row that ended it early.
    std::optional<Error> fault = {};
  };

  /// Takes the header out of the queue. Null where it needs more rows, unless those are `all`.
  static std::unique_ptr<BatchReader> open(RowQueue& queue, const ImportOptions& options, bool all);
  BatchReader(const ImportOptions& options, importing::Layout layout, std::size_t opening_bytes,
              std::string findings);

  /// The first `length` bytes of the queue, up to any bad row. An event is late if its interval
  /// ends before `earliest`.
  Batch read(const RowQueue& queue, std::size_t length, std::int64_t earliest) const;
  /// The length of those of a batch's rows whose intervals later rows have closed.
  std::size_t closed_length(const Batch& batch, const RowQueue& queue) const;

  /// Takes the batch out of the queue. Returns where that leaves the file.
  storage::FilePosition accept(const Batch& batch, RowQueue& queue);

 private:
  Batch parse(const RowQueue& queue, std::size_t length, std::int64_t earliest) const;

  const ImportOptions& options_;
  importing::Layout layout_;
  std::size_t opening_bytes_;
  std::string findings_;  ///< Those of each property's type.
  bool is_first_ = true;
};

}  // namespace varve::streaming
