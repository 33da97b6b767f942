#pragma once

#include "storage/graph/record_table.h"

namespace varve::storage {

/// The records of a hybrid graph: its root's rows, then those of the deltas that it has loaded.
class GraphRecords {
 public:
  GraphRecords() = default;
  explicit GraphRecords(const RecordTable& root) : root_(root) {}

  std::size_t size() const { return root_.size() + loaded_.size() - 1; }
  std::string_view operator[](Row row) const {
    return row < root_.size() ? root_[row] : loaded_[static_cast<Row>(row - root_.size() + 1)];
  }

  Row add(std::string_view record) {
    const Row row = loaded_.add(record);
    return row == 0 ? 0 : static_cast<Row>(root_.size() + row - 1);
  }
  std::size_t loaded_bytes() const { return loaded_.memory_bytes(); }

 private:
  RecordTable root_;
  RecordList loaded_;
};

}  // namespace varve::storage
