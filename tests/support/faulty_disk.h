// A disk that fails and loses power. It stands behind the C library's write, sync, rename and
// unlink calls, so it sees LMDB's writes as well as our own.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <random>
#include <string>

namespace varve::testing {

/// A folder's files by relative path. A folder has no bytes.
using DiskImage = std::map<std::filesystem::path, std::optional<std::string>>;

void restore(const DiskImage& image, const std::filesystem::path& folder);

/// Watches one folder while it lives. What is there at first counts as synced. One at a time.
class FaultyDisk {
 public:
  explicit FaultyDisk(const std::filesystem::path& root);
  FaultyDisk(const FaultyDisk&) = delete;
  ~FaultyDisk();

  /// Called before each call that changes the folder. Returns 0, or an errno to fail it with.
  std::function<int()> before_change = [] { return 0; };
  /// Makes the folder look like read-only media, or like a network mount.
  bool read_only = false;
  bool on_network = false;

  /// What a power cut would leave now. Each unsynced page, and each folder's unsynced names, reach
  /// the disk with this chance.
  DiskImage after_power_cut(double survival);

  // For the C library's stand-ins.
  static FaultyDisk* watching(const std::filesystem::path& path);
  int change();
  void note_sync(const std::filesystem::path& path);
  void note_synced_write(const std::filesystem::path& path, std::size_t offset,
                         std::string_view bytes);

 private:
  using Inode = std::uint64_t;
  using Listing = std::map<std::string, Inode>;
  struct Node {
    int descriptor = -1;  ///< Held open, so that its number is not given to another file.
    bool is_folder = false;
    std::string synced_bytes;
    Listing synced_names;

    std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor); }
  };

  Inode pin(const std::filesystem::path& path);
  Listing list(const Node& folder);
  void collect(Inode inode, const std::filesystem::path& name, double survival, DiskImage& image);

  std::filesystem::path root_;
  std::recursive_mutex mutex_;
  std::map<Inode, Node> nodes_;
  std::mt19937 random_{1};
};

}  // namespace varve::testing
