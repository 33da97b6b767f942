#pragma once

#include <deque>
#include <functional>

#include "replication/peer.h"
#include "storage/transfer/parcel.h"

namespace varve::replication {

/// Cuts parcels into chunks. It packs each only when its turn has come.
class Outbox {
 public:
  using Pack = std::function<storage::PackedParcel(std::size_t)>;

  /// It calls `pack` with each number below `count`, and leaves out what `partials` have.
  Outbox(std::size_t count, Pack pack, Partials partials)
      : count_(count), pack_(std::move(pack)), partials_(std::move(partials)) {}

  bool has_more() const { return next_ < count_ || !is_sent_; }
  /// Valid until the next call.
  Chunk next();

 private:
  void open_next();

  std::size_t count_;
  Pack pack_;
  Partials partials_;
  std::size_t next_ = 0;
  /// Those that the chunk points into. The last one is under way.
  std::deque<storage::PackedParcel> open_;
  Piece place_;
  bool is_sent_ = true;
  std::vector<Piece> chunk_;
};

}  // namespace varve::replication
