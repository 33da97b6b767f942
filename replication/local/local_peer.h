#pragma once

#include <memory>

#include "replication/local/inbox.h"
#include "replication/local/outbox.h"
#include "replication/partition/placement.h"
#include "replication/peer.h"
#include "storage/folder.h"

namespace varve::replication {

class LocalPeer final : public Peer {
 public:
  explicit LocalPeer(std::shared_ptr<const storage::Folder> folder,
                     std::shared_ptr<Placements> placements = std::make_shared<Placements>());
  /// Stores the whole versions that are waiting, so that the next try need not send them.
  ~LocalPeer() override;

  Refs refs() override;
  std::vector<bool> has(std::span<const VersionId> versions) override;
  std::vector<Lineage> ancestry(std::span<const VersionId> tips, std::size_t limit) override;
  std::vector<Version> versions(const std::string& range) override;
  void send(const Order& order, storage::FunctionRef<void(Chunk)> take) override;
  /// The same, for one who asks for each chunk.
  Outbox outbox(const Order& order);

  Partials partials() override;
  void receive(Chunk chunk) override;
  std::uint64_t settle() override;
  std::vector<RefUpdate> move(std::span<const storage::RefRequest> requests) override;

  std::uint64_t bytes() const override { return bytes_; }

 private:
  storage::VersionNumber number_of(const VersionId& id) const;
  void store_waiting();

  std::shared_ptr<const storage::Folder> folder_;
  std::shared_ptr<Placements> placements_;
  std::shared_ptr<const storage::Store> store_;
  /// The inbox is in this one's folder, so that gc takes away what is left there.
  std::shared_ptr<const storage::Store> inbox_home_;
  std::unique_ptr<Inbox> inbox_;
  std::vector<std::shared_ptr<const storage::Segment>> waiting_;
  std::size_t waiting_bytes_ = 0;
  std::uint64_t stored_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace varve::replication
