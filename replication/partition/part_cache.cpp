#include "replication/partition/part_cache.h"

#include <array>
#include <random>

#include <fmt/format.h>

#include "storage/files/file.h"
#include "storage/files/file_lock.h"

namespace varve::replication {
namespace {

/// The keys of two messages in one order, and the place there of each one's own.
struct MergedKeys {
  MergedKeys(const PartMessage& first, const PartMessage& second) {
    const std::array messages = {&first, &second};
    const auto is_done = [&](std::size_t m) {
      return places[m].size() == messages[m]->masters().size();
    };
    const auto next = [&](std::size_t m) { return messages[m]->key(places[m].size()); };
    while (!is_done(0) || !is_done(1)) {
      const std::size_t m = is_done(0) || (!is_done(1) && next(1) < next(0)) ? 1 : 0;
      if (keys.empty() || keys.back() != next(m)) {
        keys.push_back(next(m));
        masters.push_back(messages[m]->masters()[places[m].size()]);
      }
      places[m].push_back(static_cast<std::uint32_t>(keys.size() - 1));
    }
  }

  storage::BigVector<storage::KeyView> keys;
  storage::BigVector<PartNumber> masters;
  std::array<storage::BigVector<std::uint32_t>, 2> places;
};

void append_part(const PartMessage& message, std::span<const std::uint32_t> places,
                 storage::Changes& changes) {
  storage::BigVector<storage::Row> rows(message.record_count());
  for (storage::Row row = 0; row < rows.size(); ++row)
    rows[row] = changes.records.add(message.record(row));
  const auto append = [&](const PartMessage::Facts& from, storage::FactSet& to) {
    for (std::size_t i = 0; i < from.vertices.size(); ++i)
      to.vertices.add(places[from.vertices[i]],
                      from.vertex_rows.empty() ? 0 : rows[from.vertex_rows[i]]);
    for (std::size_t i = 0; i < from.sources.size(); ++i)
      to.edges.add(storage::make_ends(places[from.sources[i]], places[from.targets[i]]),
                   from.edge_rows.empty() ? 0 : rows[from.edge_rows[i]]);
  };
  append(message.removed(), changes.removed);
  append(message.added(), changes.added);
}

/// Leaves out the vertices and the records that no fact uses.
void drop_unused(MergedKeys& merged, storage::Changes& changes) {
  auto& [vertices, edges] = changes.added;
  storage::BigVector<std::uint32_t> places(merged.keys.size(), 0);
  for (const storage::Ends vertex : vertices.ends) places[vertex] = 1;
  for (const storage::Ends edge : edges.ends)
    places[storage::source_of(edge)] = places[storage::target_of(edge)] = 1;
  std::uint32_t kept = 0;
  for (std::size_t v = 0; v < places.size(); ++v) {
    merged.keys[kept] = merged.keys[v];
    merged.masters[kept] = merged.masters[v];
    kept += std::exchange(places[v], kept);
  }
  merged.keys.resize(kept);
  merged.masters.resize(kept);
  for (storage::Ends& vertex : vertices.ends) vertex = places[vertex];
  for (storage::Ends& edge : edges.ends)
    edge = storage::make_ends(places[storage::source_of(edge)], places[storage::target_of(edge)]);
  storage::RecordList used;
  storage::RowCopier copy(changes.records, used);
  for (storage::Facts* facts : {&vertices, &edges})
    std::ranges::transform(facts->rows, facts->rows.begin(), std::ref(copy));
  changes.records = std::move(used);
}

}  // namespace

std::filesystem::path cache_path(const std::filesystem::path& cache,
                                 const PartitionOptions& options, std::uint32_t number) {
  return cache / fmt::format("{}-{}-of-{}.part",
                             std::array{"grid", "hybrid", "ginger", "hot-cold"}.at(
                                 static_cast<std::size_t>(options.method)),
                             number, options.parts);
}

std::shared_ptr<const PartMessage> open_cached(const std::filesystem::path& file) try {
  return std::make_shared<PartMessage>(std::make_shared<storage::Segment>(file));
} catch (const Error&) {
  return nullptr;
}

std::shared_ptr<const PartMessage> store_cached(const std::filesystem::path& file,
                                                std::string_view message) {
  // An inbox clears such a name away, if this process does not live to rename it.
  const auto lock = storage::FileLock::exclusive(storage::File::create(
      file.parent_path() / fmt::format("incoming-part-{:x}", std::random_device()())));
  lock.file().write_at(0, message);
  auto stored =
      std::make_shared<PartMessage>(std::make_shared<storage::Segment>(lock.file().path()));
  storage::rename_durably(lock.file().path(), file);
  return stored;
}

std::string apply_part(const PartMessage& whole, const PartMessage& difference) {
  MergedKeys merged(whole, difference);
  storage::Changes changes;
  append_part(whole, merged.places[0], changes);
  append_part(difference, merged.places[1], changes);
  changes.normalize();
  if (changes.removed.size() > 0)
    throw Error(ErrorKind::corrupt, "a change of a part does not fit the cached one",
                "empty the cache's folder");
  drop_unused(merged, changes);
  PartHeader header = difference.header();
  header.base.reset();
  return encode_part(header, merged.keys, merged.masters, changes);
}

}  // namespace varve::replication
