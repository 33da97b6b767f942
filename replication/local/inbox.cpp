#include "replication/local/inbox.h"

#include <charconv>
#include <chrono>
#include <random>

#include <fmt/format.h>

#include "storage/util/text.h"

namespace varve::replication {
namespace {

namespace fs = std::filesystem;
using storage::File;
using storage::FileLock;

constexpr std::string_view kSpoolPrefix = "incoming-";
constexpr auto kSpoolLife = std::chrono::days(7);
constexpr std::size_t kMostSpools = 16;

Error garbled_parcel() {
  return {ErrorKind::network, "some bytes were changed or lost on the way", "try again"};
}

std::optional<FileLock> try_to_lock(const fs::path& path) {
  auto lock = FileLock::try_exclusive(File::open_to_write(path));
  if (lock && !lock->file().is_at_its_path()) lock.reset();
  return lock;
}

void require_room(const fs::path& folder, std::uint64_t bytes) {
  std::error_code unknown;
  const std::uint64_t free = fs::space(folder, unknown).available;
  if (unknown || bytes <= free / 2) return;
  throw Error(ErrorKind::limit,
              fmt::format("taking in {} needs twice that on the disk, which has {} free",
                          storage::counted(bytes, "byte"), storage::grouped(free)),
              "make room, and try again");
}

}  // namespace

Inbox::Inbox(fs::path folder) : folder_(std::move(folder)) {
  std::error_code gone;
  for (fs::directory_iterator entry(folder_, gone), end; entry != end; entry.increment(gone)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with(kSpoolPrefix)) continue;
    auto lock = try_to_lock(entry->path());
    if (!lock) continue;
    std::uint64_t parcel = 0;
    const char* const last = name.data() + name.size();
    const bool is_of_use =
        std::from_chars(name.data() + kSpoolPrefix.size(), last, parcel, 16).ptr == last &&
        lock->file().size() > 0 && left_over_.size() < kMostSpools &&
        fs::file_time_type::clock::now() - kSpoolLife < entry->last_write_time(gone);
    if (is_of_use)
      left_over_.emplace(parcel, std::move(*lock));
    else
      storage::discard(entry->path());
  }
}

Inbox::~Inbox() {
  if (spool_ && spool_->is_private) release();
}

Partials Inbox::partials() const {
  Partials partials;
  for (const auto& [parcel, lock] : left_over_) partials.emplace(parcel, lock.file().size());
  return partials;
}

void Inbox::begin(const Piece& piece) {
  require_room(folder_, piece.size);
  const fs::path path = folder_ / fmt::format("{}{:016x}", kSpoolPrefix, piece.parcel);
  auto held = left_over_.extract(piece.parcel);
  auto shared = held ? std::optional(std::move(held.mapped())) : try_to_lock(path);
  const bool is_private = !shared;
  // Where another transfer has that very parcel under way, this one cannot be resumed.
  FileLock lock = shared ? std::move(*shared)
                         : FileLock::exclusive(File::create(
                               fmt::format("{}-{:x}", path.string(), std::random_device()())));
  // NOLINTNEXTLINE(modernize-make-unique): it is an aggregate, and cannot be moved.
  spool_.reset(new Spool{piece, std::move(lock), is_private});
  const File& file = spool_->lock.file();
  if (piece.offset > file.size()) throw garbled_parcel();
  const File kept = File::open_to_read(file.path());
  for (std::uint64_t at = 0; at < piece.offset; at += kPieceBytes)
    spool_->hash.add(kept.read_at(at, std::min<std::uint64_t>(kPieceBytes, piece.offset - at)));
}

std::shared_ptr<const storage::Segment> Inbox::take(const Piece& piece) {
  if (piece.size == 0 || piece.offset > piece.size ||
      piece.bytes.size() > piece.size - piece.offset)
    throw garbled_parcel();
  if (!spool_ && piece.offset == 0 && piece.is_last()) {
    if (storage::hash64(piece.bytes) != piece.parcel) throw garbled_parcel();
    return std::make_shared<storage::Segment>(
        storage::BigVector<char>(piece.bytes.begin(), piece.bytes.end()));
  }
  if (!spool_) begin(piece);
  Piece& next = spool_->next;
  if (piece.parcel != next.parcel || piece.size != next.size || piece.offset != next.offset)
    throw garbled_parcel();
  spool_->lock.file().write_at(piece.offset, piece.bytes);
  spool_->hash.add(piece.bytes);
  next.offset += piece.bytes.size();
  return piece.is_last() ? finish() : nullptr;
}

std::shared_ptr<const storage::Segment> Inbox::finish() {
  const File& file = spool_->lock.file();
  if (spool_->hash.value() == spool_->next.parcel && file.size() == spool_->next.size)
    return std::make_shared<storage::Segment>(file.path());
  release();
  throw garbled_parcel();
}

void Inbox::release() {
  if (spool_) storage::discard(spool_->lock.file().path());
  spool_.reset();
}

}  // namespace varve::replication
