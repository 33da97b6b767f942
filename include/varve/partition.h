// A version cut into parts, for hosts that each hold a few. Link varve::replication.
//
// Each edge is in one part. A vertex is in each part that has one of its edges, and in one part it
// is the *master*, which holds its labels and properties; elsewhere it is a *mirror*.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "varve/database.h"
#include "varve/transfer.h"

namespace varve {

namespace replication {
class PartMessage;
}

enum class PartitionMethod {
  grid,    ///< By the hashes of both ends. A vertex is in at most one row and one column of parts.
  hybrid,  ///< Edges stay with their end of low degree, so that it is the hubs that are cut.
  ginger,  ///< As hybrid, with each vertex of low degree placed near its neighbours.
  hot_cold,  ///< The hottest vertices have half of the edges in a few large parts.
};

struct VertexHeat {
  Key vertex;
  std::uint64_t updates = 0;   ///< In the last 64 versions.
  std::uint64_t messages = 0;  ///< Sent and received, in one run.
};
/// From measure() in <varve/plan.h>.
using Heat = std::vector<VertexHeat>;

struct PartitionOptions {
  std::uint32_t parts = 1;  ///< Up to 4,096.
  PartitionMethod method = PartitionMethod::ginger;
  /// The revision whose degrees and neighbourhoods decide the cut. Versions that are cut with the
  /// same anchor keep each edge in the same part, on every host. Empty means that of a cached part,
  /// or else the version itself.
  std::string anchor = {};
  /// For hot_cold: how many of the parts are hot. 0 means a fifth.
  std::uint32_t hot_parts = 0;
  /// Without it, a vertex's degree stands for its messages. It does not travel: a host cuts by that
  /// of its ServeOptions.
  std::shared_ptr<const Heat> heat = {};
};

struct PartitionSizes {
  struct Part {
    std::uint64_t vertices = 0;  ///< Masters and mirrors.
    std::uint64_t edges = 0;
    std::uint64_t masters = 0;
  };

  std::vector<Part> parts;

  /// In how many parts a vertex is, on average; 1 where there is no vertex.
  double replication_factor() const;
  /// The edges of the largest part over those of the average one; 1 where there is no edge.
  double balance() const;
};

PartitionSizes partition_sizes(const Database& database, std::string_view revision,
                               const PartitionOptions& options);

/// One part, read in place. Vertices are numbered from 0 in key order, and edges by their ends.
/// Immutable and thread-safe; copies share it.
class Partition {
 public:
  explicit Partition(std::shared_ptr<const replication::PartMessage> message)
      : message_(std::move(message)) {}

  std::uint32_t number() const;
  VersionId version() const;
  VersionId anchor() const;
  bool directed() const;
  PartitionSizes::Part size() const;

  Key key(std::uint32_t vertex) const;
  /// By vertex, the part that has its master.
  std::span<const std::uint16_t> masters() const;
  /// By edge, its ends. They last as long as the partition.
  std::span<const std::uint32_t> sources() const;
  std::span<const std::uint32_t> targets() const;

  /// A mirror has just its key.
  Vertex vertex(std::uint32_t vertex) const;
  Edge edge(std::uint64_t edge) const;

 private:
  std::shared_ptr<const replication::PartMessage> message_;
};

struct FetchedPartitions {
  std::vector<Partition> partitions;
  std::uint64_t bytes = 0;  ///< As in Transfer.
};

/// Gets some parts of a version from a replica's address, and keeps them in the folder `cache`.
/// Where that has a part at another version, only the difference travels.
FetchedPartitions fetch_partitions(std::string_view address, std::string_view revision,
                                   std::span<const std::uint32_t> numbers,
                                   const std::filesystem::path& cache,
                                   const PartitionOptions& options,
                                   const ConnectOptions& connect = {});

}  // namespace varve
