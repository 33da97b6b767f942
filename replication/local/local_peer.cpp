#include "replication/local/local_peer.h"

#include <set>

#include "replication/partition/part_cut.h"
#include "storage/history/revisions.h"
#include "storage/transfer/intake.h"

namespace varve::replication {
namespace {

/// One write stores this much, at the price of a few syncs. Other writers take turns between.
constexpr std::size_t kBytesPerWrite = std::size_t{8} << 20;

}  // namespace

LocalPeer::LocalPeer(std::shared_ptr<const storage::Folder> folder,
                     std::shared_ptr<Placements> placements)
    : folder_(std::move(folder)), placements_(std::move(placements)), store_(folder_->current()) {}

LocalPeer::~LocalPeer() {
  try {
    store_waiting();
  } catch (const std::exception&) {  // The next try meets the fault again, and reports it.
  }
}

Refs LocalPeer::refs() {
  store_ = folder_->current();
  const auto id_of = [&](storage::VersionNumber number) {
    return store_->version(number).version.id;
  };
  const storage::Head head = storage::read_head(*store_);
  Refs refs{store_->directed(), head.branch};
  if (head.detached != 0) refs.detached_head = id_of(head.detached);
  for (const auto& [name, number] : storage::list_refs(*store_, storage::RefKind::branch))
    refs.branches.emplace(name, id_of(number));
  for (const auto& [name, number] : storage::list_refs(*store_, storage::RefKind::tag))
    refs.tags.emplace(name, id_of(number));
  return refs;
}

std::vector<bool> LocalPeer::has(std::span<const VersionId> versions) {
  const auto store = folder_->current();
  std::vector<bool> found(versions.size());
  for (std::size_t i = 0; i < versions.size(); ++i)
    found[i] = store->find_version(versions[i]).has_value();
  return found;
}

storage::VersionNumber LocalPeer::number_of(const VersionId& id) const {
  if (const auto number = store_->find_version(id)) return *number;
  throw Error(ErrorKind::not_found, "there is no version " + storage::short_id(id),
              "try again: gc may have freed it meanwhile");
}

std::vector<Lineage> LocalPeer::ancestry(std::span<const VersionId> tips, std::size_t limit) {
  std::map<storage::VersionNumber, storage::VersionRecord, std::greater<>> waiting;
  const auto reach = [&](storage::VersionNumber number) {
    if (!waiting.contains(number)) waiting.emplace(number, store_->version(number));
    return waiting.at(number).version.id;
  };
  for (const VersionId& tip : tips) reach(number_of(tip));
  std::vector<Lineage> versions;
  while (!waiting.empty() && versions.size() < std::min(limit, kVersionsPerCall)) {
    const storage::VersionRecord record = std::move(waiting.extract(waiting.begin()).mapped());
    versions.push_back({record.version.id, {}});
    for (const storage::VersionNumber need : storage::needs_of(record))
      versions.back().needs.push_back(reach(need));
  }
  return versions;
}

std::vector<Version> LocalPeer::versions(const std::string& range) {
  const auto store = folder_->current();
  std::vector<Version> found;
  std::size_t bytes = 0;
  for (const storage::VersionNumber number : storage::resolve_range(*store, range)) {
    const Version& version = found.emplace_back(store->version(number).version);
    bytes += 160 + version.author.size() + version.message.size();
    if (bytes > std::size_t{48} << 20)
      throw Error(ErrorKind::limit,
                  "the range has too many versions for one request: about 250,000 fit",
                  "take it in several");
  }
  return found;
}

Outbox LocalPeer::outbox(const Order& order) {
  if (order.part) {
    return {1,
            [this, part = *order.part](std::size_t) {
              return storage::PackedParcel{cut_part(*folder_->current(), *placements_, part)};
            },
            order.partials};
  }
  std::vector<storage::VersionNumber> numbers;
  numbers.reserve(order.versions.size());
  for (const VersionId& id : order.versions) numbers.push_back(number_of(id));
  return {order.versions.size(),
          [store = store_, numbers](std::size_t i) {
            return storage::pack_version(*store, store->version(numbers[i]));
          },
          order.partials};
}

void LocalPeer::send(const Order& order, storage::FunctionRef<void(Chunk)> take) {
  for (Outbox parcels = outbox(order); parcels.has_more();) {
    const Chunk chunk = parcels.next();
    for (const Piece& piece : chunk) bytes_ += piece.bytes.size();
    take(chunk);
  }
}

Partials LocalPeer::partials() {
  inbox_.reset();
  inbox_home_ = folder_->write().store;
  inbox_ = std::make_unique<Inbox>(inbox_home_->folder());
  return inbox_->partials();
}

void LocalPeer::receive(Chunk chunk) {
  if (!inbox_) throw Error(ErrorKind::network, "the transfer has broken off", "try again");
  try {
    for (const Piece& piece : chunk) {
      bytes_ += piece.bytes.size();
      auto parcel = inbox_->take(piece);
      if (!parcel) continue;
      waiting_bytes_ += parcel->size();
      waiting_.push_back(std::move(parcel));
      // Once a large version is stored, the next ones read it from its mapping.
      if (waiting_bytes_ >= kBytesPerWrite || piece.offset > 0) store_waiting();
      inbox_->release();
    }
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::corrupt) inbox_->release();
    inbox_.reset();
    throw;
  }
}

void LocalPeer::store_waiting() {
  waiting_bytes_ = 0;
  stored_ += storage::take_in(*folder_, std::exchange(waiting_, {}));
}

std::uint64_t LocalPeer::settle() {
  store_waiting();
  inbox_.reset();
  inbox_home_.reset();
  return std::exchange(stored_, 0);
}

std::vector<RefUpdate> LocalPeer::move(std::span<const storage::RefRequest> requests) {
  return storage::update_refs(*folder_, requests, storage::OnRefusal::move_none, "push");
}

}  // namespace varve::replication
