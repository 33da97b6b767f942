#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "storage/transfer/ref_updates.h"
#include "storage/util/function_ref.h"
#include "varve/partition.h"

namespace varve::replication {

/// The most bytes of one piece. A chunk of pieces holds less than twice that.
inline constexpr std::size_t kPieceBytes = std::size_t{1} << 20;
/// The most versions that one call names or returns, and the most refs that one push moves.
inline constexpr std::size_t kVersionsPerCall = 16384;
inline constexpr std::size_t kMaxPushedRefs = 20'000;

struct Refs {
  bool directed = true;
  std::string head_branch = {};
  std::optional<VersionId> detached_head = {};
  std::map<std::string, VersionId> branches = {};
  std::map<std::string, VersionId> tags = {};

  bool operator==(const Refs&) const = default;
};

struct Lineage {
  VersionId version;
  std::vector<VersionId> needs;
};

/// Some bytes of a parcel, which is a version or a part. A parcel is known by the XXH3 of all of
/// them.
struct Piece {
  std::uint64_t parcel = 0;
  std::uint64_t size = 0;
  std::uint64_t offset = 0;
  std::string_view bytes;

  bool is_last() const { return offset + bytes.size() == size; }
};

using Chunk = std::span<const Piece>;

/// How many bytes have arrived, by parcel.
using Partials = std::map<std::uint64_t, std::uint64_t>;

struct PartOrder {
  std::string revision;
  PartitionOptions options;
  std::uint32_t number = 0;
  /// Those of the copy that the receiver has.
  std::optional<VersionId> held_version = {};
  std::optional<VersionId> held_anchor = {};
  std::uint64_t held_cut = 0;
};

/// What to send: one part, or else versions.
struct Order {
  std::span<const VersionId> versions = {};
  std::optional<PartOrder> part = {};
  Partials partials = {};
};

/// One end of a transfer, for one thread: a database here, or a connection to a host.
class Peer {
 public:
  virtual ~Peer() = default;

  /// What it sends afterwards is safe from gc.
  virtual Refs refs() = 0;
  virtual std::vector<bool> has(std::span<const VersionId> versions) = 0;
  /// The first `limit` of the tips and all that they need, each before those that it needs.
  virtual std::vector<Lineage> ancestry(std::span<const VersionId> tips, std::size_t limit) = 0;
  /// Those of a range or a revision, oldest first.
  virtual std::vector<Version> versions(const std::string& range) = 0;
  virtual void send(const Order& order, storage::FunctionRef<void(Chunk)> take) = 0;

  /// Gets ready to receive.
  virtual Partials partials() = 0;
  /// An error may show only in a later call.
  virtual void receive(Chunk chunk) = 0;
  /// Stores the whole versions that are waiting. Returns how many were new since the last call.
  virtual std::uint64_t settle() = 0;
  /// Moves all or none, as update_refs() does.
  virtual std::vector<RefUpdate> move(std::span<const storage::RefRequest> requests) = 0;

  /// How many it has sent and received.
  virtual std::uint64_t bytes() const = 0;
};

}  // namespace varve::replication
