// A generation is a folder with a catalogue and its segments. Garbage collection writes the next
// one, and the last is removed once nobody reads it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "storage/catalog/meta_records.h"
#include "storage/files/file_lock.h"

namespace varve::storage {

std::filesystem::path generation_path(const std::filesystem::path& database, std::uint64_t number);
/// Those that have a folder.
std::vector<std::uint64_t> list_generations(const std::filesystem::path& database);
/// Removes a generation, unless someone has it open. Requires that it can never be current again.
void discard_generation(const std::filesystem::path& database, std::uint64_t number) noexcept;

/// Reads the file that names the current generation.
Identity read_pointer(const File& pointer);

/// Keeps a generation's files from being removed.
class GenerationPin {
 public:
  /// `pointer` is the file that named it as the current one. Once another has taken that file's
  /// place, the last pin to go removes the generation.
  GenerationPin(const std::filesystem::path& database, const Identity& identity,
                std::optional<File> pointer);
  GenerationPin(const GenerationPin&) = delete;
  ~GenerationPin();

  const std::filesystem::path& folder() const { return folder_; }
  bool is_superseded() const { return pointer_ && !pointer_->is_at_its_path(); }

 private:
  std::filesystem::path folder_;
  Identity identity_;
  std::optional<File> pointer_;
  std::optional<FileLock> lock_;
  ProcessMark process_;
};

}  // namespace varve::storage
