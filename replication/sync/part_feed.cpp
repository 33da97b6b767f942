#include "replication/sync/part_feed.h"

#include "replication/partition/part_cache.h"

namespace varve::replication {

PartOrder order_beside(PartOrder order, const SharedPart& held) {
  if (held) {
    order.held_version = held->header().version;
    order.held_anchor = held->header().anchor;
    order.held_cut = held->header().cut;
  }
  return order;
}

void check_arrival(const PartMessage& arrived, const PartOrder& order) {
  const PartHeader& header = arrived.header();
  if (header.number != order.number || header.parts != order.options.parts ||
      header.method != order.options.method ||
      (header.base && (header.base != order.held_version || header.anchor != order.held_anchor)))
    throw Error(ErrorKind::network, "the host sent another part than was asked for", "try again");
}

FedPart feed_part(Link& link, const PartOrder& order, const SharedPart& held) {
  constexpr std::uint64_t kMaxPartBytes = std::uint64_t{16} << 30;
  const auto open = [](storage::BigVector<char> bytes) {
    return std::make_shared<PartMessage>(std::make_shared<storage::Segment>(std::move(bytes)));
  };
  const PartOrder full_order = order_beside(order, held);
  storage::BigVector<char> bytes;
  link.use([&](Peer& peer) {
    bytes.clear();
    peer.send({{}, full_order}, [&](Chunk chunk) {
      for (const Piece& piece : chunk) {
        if (piece.size > kMaxPartBytes || bytes.size() > piece.size)
          throw Error(ErrorKind::network, "the host sent a part that is too long", "try again");
        bytes.reserve(piece.size);
        const std::size_t at = bytes.size();
        bytes.resize(at + piece.bytes.size());
        std::ranges::copy(piece.bytes, bytes.data() + at);
      }
    });
  });
  const SharedPart arrived = open(std::move(bytes));
  check_arrival(*arrived, full_order);
  if (!arrived->header().base) return {arrived, nullptr};
  const std::string whole = apply_part(*held, *arrived);
  return {open({whole.begin(), whole.end()}), arrived};
}

}  // namespace varve::replication
