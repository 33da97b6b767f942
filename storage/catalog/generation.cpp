#include "storage/catalog/generation.h"

#include <algorithm>

#include "storage/util/bytes.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

constexpr std::string_view kGenerationPrefix = "generation-";

}  // namespace

std::filesystem::path generation_path(const std::filesystem::path& database, std::uint64_t number) {
  return database / (std::string(kGenerationPrefix) + std::to_string(number));
}

std::vector<std::uint64_t> list_generations(const std::filesystem::path& database) {
  std::vector<std::uint64_t> numbers;
  std::error_code unreadable;
  for (std::filesystem::directory_iterator entry(database, unreadable), end; entry != end;
       entry.increment(unreadable)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with(kGenerationPrefix)) continue;
    if (const auto number = canonical_integer(name.substr(kGenerationPrefix.size())); number > 0)
      numbers.push_back(static_cast<std::uint64_t>(*number));
  }
  std::ranges::sort(numbers);
  return numbers;
}

void discard_generation(const std::filesystem::path& database, std::uint64_t number) noexcept try {
  const auto folder = generation_path(database, number);
  const auto alone = FileLock::try_exclusive(File::open_to_read(folder));
  if (!alone) return;
  sync_folder(database);  // Else a power cut could make it the current one again.
  discard(folder);
} catch (const std::exception&) {
  return;  // It only wastes space, until the next writer tries.
}

Identity read_pointer(const File& pointer) {
  constexpr std::size_t kMostBytes = 4096;
  return Identity::decode(pointer.read_at(0, kMostBytes), pointer.path());
}

GenerationPin::GenerationPin(const std::filesystem::path& database, const Identity& identity,
                             std::optional<File> pointer)
    : folder_(generation_path(database, identity.generation)),
      identity_(identity),
      pointer_(std::move(pointer)) {
  try {
    lock_.emplace(FileLock::shared(File::open_to_read(folder_)));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::not_found) throw;
    throw damaged(in_quotes(folder_.string()) + " is missing");
  }
}

GenerationPin::~GenerationPin() {
  lock_.reset();
  if (process_.forked() || !is_superseded()) return;
  try {
    // The folder may also have been restored from a copy, or hold another database by now.
    const Identity now = read_pointer(File::open_to_read(pointer_->path()));
    if (now.id == identity_.id && now.generation > identity_.generation)
      discard_generation(folder_.parent_path(), identity_.generation);
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace varve::storage
