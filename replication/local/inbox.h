#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "replication/peer.h"
#include "storage/files/file_lock.h"
#include "storage/files/segment.h"
#include "storage/util/hash.h"

namespace varve::replication {

/// Puts pieces together. A large parcel grows in a file, which outlasts a broken transfer and is
/// named by the parcel's hash. Several inboxes may share a folder.
class Inbox {
 public:
  /// Takes over the files that nobody else is using.
  explicit Inbox(std::filesystem::path folder);
  Inbox(const Inbox&) = delete;
  ~Inbox();

  Partials partials() const;

  /// Returns the parcel that the piece completes, if any. Its file stays until release().
  std::shared_ptr<const storage::Segment> take(const Piece& piece);
  void release();

 private:
  struct Spool {
    Piece next;
    storage::FileLock lock;
    bool is_private = false;
    storage::RunningHash hash = {};
  };

  void begin(const Piece& piece);
  std::shared_ptr<const storage::Segment> finish();

  std::filesystem::path folder_;
  std::map<std::uint64_t, storage::FileLock> left_over_;
  std::unique_ptr<Spool> spool_;
};

}  // namespace varve::replication
