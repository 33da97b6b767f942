#include "engines/csm/checkpoints.h"

#include <algorithm>
#include <charconv>
#include <map>

#include <fmt/format.h>

#include "storage/files/file.h"
#include "storage/util/bytes.h"
#include "storage/util/hash.h"
#include "storage/util/text.h"

namespace varve::engines {
namespace {

struct CheckpointFile {
  std::filesystem::path path;
  std::uint64_t run;
  std::uint64_t parts;
  std::uint64_t ordinal;
  Checkpoints::Moment moment;
  std::uint64_t part;
};

/// Those that are partly written too.
std::vector<CheckpointFile> checkpoint_files(const std::filesystem::path& folder) {
  std::vector<CheckpointFile> files;
  std::error_code gone;
  for (std::filesystem::directory_iterator entry(folder, gone), end; entry != end;
       entry.increment(gone)) {
    const std::string stem = entry->path().stem();
    const auto words = storage::split(stem, '-');
    std::array<std::uint64_t, 7> numbers = {};
    bool is_ours = words.size() == numbers.size() && words[0] == "varve";
    for (std::size_t i = 1; is_ours && i < numbers.size(); ++i)
      is_ours =
          std::from_chars(words[i].begin(), words[i].end(), numbers.at(i)).ptr == words[i].end();
    if (is_ours)
      files.push_back({entry->path(),
                       numbers[1],
                       numbers[2],
                       numbers[3],
                       {numbers[4], numbers[5]},
                       numbers[6]});
  }
  return files;
}

std::uint64_t checkpoint_hash(const std::filesystem::path& path, std::string_view bytes) {
  return storage::hash64(bytes, storage::hash64(path.stem().string()));
}

}  // namespace

std::uint32_t Checkpoints::parts_in(const std::filesystem::path& folder) {
  const auto files = checkpoint_files(folder);
  return files.empty() ? 0 : static_cast<std::uint32_t>(files.front().parts);
}

Checkpoints::Checkpoints(std::filesystem::path folder, std::uint64_t run, std::uint32_t parts,
                         std::vector<std::uint32_t> own_parts)
    : folder_(std::move(folder)), run_(run), parts_(parts), own_parts_(std::move(own_parts)) {
  std::error_code failure;
  std::filesystem::create_directories(folder_, failure);
  if (failure) throw storage::io_error("create", folder_, failure.value());
  if (std::ranges::all_of(checkpoint_files(folder_),
                          [&](const CheckpointFile& file) { return file.run == run_; }))
    return;
  throw Error(ErrorKind::conflict,
              storage::in_quotes(folder_.string()) + " has a checkpoint of another run",
              "repeat that run with the same program, versions, parts and mode; or name another "
              "folder, or empty this one");
}

std::filesystem::path Checkpoints::path_of(std::uint64_t ordinal, Moment moment,
                                           std::uint32_t part) const {
  return folder_ / fmt::format("varve-{}-{}-{}-{}-{}-{}.checkpoint", run_, parts_, ordinal,
                               moment.first, moment.second, part);
}

std::set<Checkpoints::Moment> Checkpoints::whole_moments(std::uint64_t ordinal) const {
  std::set<Moment> moments;
  for (const CheckpointFile& file : checkpoint_files(folder_)) {
    if (file.ordinal == ordinal) moments.insert(file.moment);
  }
  std::erase_if(moments, [&](Moment moment) {
    try {
      for (const std::uint32_t part : own_parts_) read(ordinal, moment, part);
      return false;
    } catch (const Error&) {
      return true;
    }
  });
  return moments;
}

std::string Checkpoints::read(std::uint64_t ordinal, Moment moment, std::uint32_t part) const {
  const auto file = storage::File::open_to_read(path_of(ordinal, moment, part));
  const std::string bytes = file.read_at(0, file.size());
  storage::ByteReader in(bytes);
  const auto hash = in.raw<std::uint64_t>();
  if (hash == checkpoint_hash(file.path(), in.rest())) return std::string(in.rest());
  throw Error(ErrorKind::corrupt, storage::in_quotes(file.path().string()) + " is damaged",
              "remove it");
}

void Checkpoints::write(std::uint64_t ordinal, Moment moment, std::uint32_t part,
                        std::string_view bytes) const {
  const auto path = path_of(ordinal, moment, part);
  const auto file =
      storage::File::create(std::filesystem::path(path).replace_extension(".partial"));
  file.write(storage::ByteWriter().raw(checkpoint_hash(path, bytes)).bytes());
  file.write(bytes);
  file.sync();
  storage::rename_durably(file.path(), path);
}

void Checkpoints::remove(std::uint64_t ordinal, const std::set<Moment>& kept) const {
  for (const CheckpointFile& file : checkpoint_files(folder_)) {
    if (file.ordinal == ordinal && !kept.contains(file.moment) &&
        std::ranges::count(own_parts_, file.part) > 0)
      storage::discard(file.path);
  }
}

void Checkpoints::remove_all_but(Moment kept) const {
  for (const CheckpointFile& file : checkpoint_files(folder_)) {
    if (file.moment != kept && std::ranges::count(own_parts_, file.part) > 0)
      storage::discard(file.path);
  }
}

}  // namespace varve::engines
