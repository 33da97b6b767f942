// A part as a Cap'n Proto message, followed by the XXH3 of that.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "replication/partition/placement.h"
#include "storage/graph/changes.h"

namespace varve::replication {

struct PartHeader {
  VersionId version;
  /// Where the message holds only the difference from this version.
  std::optional<VersionId> base;
  VersionId anchor;
  PartitionMethod method = PartitionMethod::hybrid;
  std::uint32_t parts = 1;
  std::uint32_t number = 0;
  bool directed = true;
  std::uint64_t cut = 0;  ///< Placement::cut().
};

/// `keys` are sorted, and `changes` are normalised, in positions among those, with spelled records.
std::string encode_part(const PartHeader& header, std::span<const storage::KeyView> keys,
                        std::span<const PartNumber> masters, const storage::Changes& changes);

/// Reads one in place. Immutable.
class PartMessage {
 public:
  struct Facts {
    std::span<const std::uint32_t> vertices;
    std::span<const storage::Row> vertex_rows;
    std::span<const std::uint32_t> sources;
    std::span<const std::uint32_t> targets;
    std::span<const storage::Row> edge_rows;
  };

  /// Throws ErrorKind::corrupt unless it is whole, and each of its numbers is in range.
  explicit PartMessage(std::shared_ptr<const storage::Segment> bytes);

  const PartHeader& header() const { return header_; }
  std::span<const PartNumber> masters() const { return masters_; }
  storage::KeyView key(std::size_t vertex) const;
  std::size_t record_count() const { return records_.ends.size() + 1; }
  std::string_view record(storage::Row row) const {
    return row == 0 ? std::string_view() : records_[row - 1];
  }
  const Facts& removed() const { return removed_; }
  const Facts& added() const { return added_; }

 private:
  struct Strings {
    std::span<const std::uint32_t> ends;
    std::string_view bytes;

    std::string_view operator[](std::size_t i) const {
      return bytes.substr(0, ends[i]).substr(i == 0 ? 0 : ends[i - 1]);
    }
  };

  void read();
  void check() const;

  std::shared_ptr<const storage::Segment> bytes_;
  PartHeader header_;
  std::span<const std::int64_t> integer_keys_;
  Strings text_keys_;
  std::span<const PartNumber> masters_;
  Strings records_;
  Facts removed_;
  Facts added_;
};

}  // namespace varve::replication
