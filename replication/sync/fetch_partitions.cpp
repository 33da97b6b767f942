#include <fmt/format.h>

#include "replication/local/inbox.h"
#include "replication/partition/part_cache.h"
#include "replication/sync/link.h"
#include "replication/sync/part_feed.h"
#include "storage/util/report_progress.h"
#include "varve/partition.h"

namespace varve {
namespace {

std::shared_ptr<const replication::PartMessage> fetch_part(replication::Peer& peer,
                                                           const std::filesystem::path& cache,
                                                           replication::PartOrder order,
                                                           const ProgressCallback& progress) {
  const auto file = replication::cache_path(cache, order.options, order.number);
  auto held = replication::open_cached(file);
  order = order_beside(std::move(order), held);
  replication::Inbox inbox(cache);
  std::shared_ptr<const storage::Segment> bytes;
  peer.send({{}, order, inbox.partials()}, [&](replication::Chunk chunk) {
    for (const replication::Piece& piece : chunk) {
      bytes = inbox.take(piece);
      storage::report_progress(progress, {"Fetching a part", piece.offset, piece.size});
    }
  });
  if (!bytes) throw Error(ErrorKind::network, "the host sent no part", "try again");
  inbox.release();
  const replication::PartMessage arrived(bytes);
  const replication::PartHeader& header = arrived.header();
  check_arrival(arrived, order);
  if (header.base == header.version) return held;
  return header.base ? replication::store_cached(file, replication::apply_part(*held, arrived))
                     : replication::store_cached(file, {bytes->data(), bytes->size()});
}

}  // namespace

FetchedPartitions fetch_partitions(std::string_view address, std::string_view revision,
                                   std::span<const std::uint32_t> numbers,
                                   const std::filesystem::path& cache,
                                   const PartitionOptions& options, const ConnectOptions& connect) {
  for (const std::uint32_t number : numbers) replication::check_part(options, number);
  replication::Link link(address, connect);
  replication::PartOrder order{std::string(revision), options};
  FetchedPartitions fetched;
  for (const std::uint32_t number : numbers) {
    order.number = number;
    link.use([&](replication::Peer& peer) {
      std::error_code failure;
      std::filesystem::create_directories(cache, failure);
      if (failure) throw storage::io_error("create", cache, failure.value());
      fetched.partitions.emplace_back(fetch_part(peer, cache, order, connect.progress));
    });
    // The other parts must be of the same cut, though branches move meanwhile.
    order.revision = fetched.partitions.back().version().to_string();
    order.options.anchor = fetched.partitions.back().anchor().to_string();
  }
  fetched.bytes = link.take_bytes();
  return fetched;
}

}  // namespace varve
