#include "storage/store.h"

#include "storage/graph/fingerprint.h"

namespace varve::storage {
namespace {

constexpr std::size_t kMappingsKept = 16;

std::filesystem::path catalog_path(const std::filesystem::path& folder) {
  return folder / "catalog";
}

}  // namespace

void Store::create(const std::filesystem::path& folder, const Identity& identity) {
  CatalogBatch contents;
  contents.put(Table::meta, Identity::kKey, identity.encode());
  contents.put(Table::meta, Inventory::kKey, Inventory{}.encode());
  contents.put(Table::meta, Head::kKey, Head{"main"}.encode());
  Catalog::create(catalog_path(folder), contents);
}

Store::Store(const std::filesystem::path& database, const Identity& identity,
             std::optional<File> pointer)
    : pin_(database, identity, std::move(pointer)),
      catalog_(catalog_path(folder())),
      identity_(identity) {
  if (catalog_.get(Table::meta, Identity::kKey, "its identity") != identity.encode()) {
    throw damaged(in_quotes(catalog_path(folder()).string()) +
                  " and 'current' belong to different databases");
  }
}

Inventory Store::inventory() const {
  return Inventory::decode(catalog_.get(Table::meta, Inventory::kKey, "its inventory"));
}

VersionRecord Store::version(VersionNumber number) const {
  VersionRecord record;
  if (number == 0) {
    record.version.fingerprint = empty_fingerprint(directed());
    return record;
  }
  catalog_.read([&](const Catalog::Reader& reader) {
    record = VersionRecord::decode(reader.get(Table::log, version_key(number), "a version"));
  });
  return record;
}

std::map<VersionId, VersionNumber> Store::versions_starting(std::string_view bytes) const {
  std::map<VersionId, VersionNumber> found;
  catalog_.read([&](const Catalog::Reader& reader) {
    reader.scan(Table::ids, bytes, [&](std::string_view key, std::string_view value) {
      found.emplace(ByteReader(key).raw<VersionId>(), decode_number(value));
    });
    const auto now = Inventory::decode(reader.get(Table::meta, Inventory::kKey, "its inventory"));
    for (VersionNumber number = now.first_unindexed; number < now.next_version; ++number) {
      const VersionId id =
          VersionRecord::id_in(reader.get(Table::log, version_key(number), "a version"));
      if (id_key(id).starts_with(bytes)) found.emplace(id, number);
    }
  });
  return found;
}

std::optional<VersionNumber> Store::find_version(const VersionId& id) const {
  const auto found = versions_starting(id_key(id));
  return found.empty() ? std::nullopt : std::optional(found.begin()->second);
}

std::optional<Timestamp> Store::cut() const {
  const auto bytes = catalog_.find(Table::meta, Cut::kKey);
  return bytes ? std::optional(Cut::decode(*bytes).time) : std::nullopt;
}

std::shared_ptr<const Segment> Store::segment(SegmentId id) const {
  const std::lock_guard lock(segments_mutex_);
  if (const auto known = mapped_.find(id); known != mapped_.end()) {
    if (auto segment = known->second.lock()) return segment;
  }
  std::shared_ptr<const Segment> segment;
  std::uint64_t size = 0;
  catalog_.read([&](const Catalog::Reader& reader) {
    const auto record = SegmentRecord::decode(reader.get(Table::log, number_key(id), "a segment"));
    size = record.size;
    if (const auto& bytes = record.inline_bytes) {
      segment = std::make_shared<Segment>(BigVector<char>(bytes->begin(), bytes->end()));
    }
  });
  if (segment) return segment;
  segment = std::make_shared<Segment>(segment_path(folder(), id), identity_.stamp(id), size);
  mapped_[id] = segment;
  recently_mapped_.push_back(segment);
  if (recently_mapped_.size() > kMappingsKept) recently_mapped_.pop_front();
  return segment;
}

Blob Store::blob(const BlobRef& ref) const { return {segment(ref.segment), ref.offset, ref.size}; }

void Store::with_inventory(FunctionRef<void(const Inventory&)> load) const {
  const std::lock_guard lock(runs_mutex_);
  for (Inventory now = inventory();;) {
    try {
      return load(now);
    } catch (const Error&) {
      const Inventory before = std::exchange(now, inventory());
      if (before.has_same_names(now) && before.index_runs == now.index_runs) throw;
    }
  }
}

Dictionary Store::load_dictionary(const std::vector<BlobRef>& runs) const {
  Dictionary::Runs loaded;
  for (const BlobRef& ref : runs) {
    auto& run = key_runs_[ref.segment];
    if (!run) run = std::make_shared<KeyRun>(blob(ref));
    loaded.push_back(run);
  }
  return Dictionary(std::move(loaded));
}

std::shared_ptr<const Names> Store::names() const {
  std::shared_ptr<const Names> names;
  with_inventory([&](const Inventory& now) {
    if (!names_ || !now.has_same_names(names_inventory_)) {
      names_ = std::make_shared<Names>(
          Names{load_dictionary(now.key_runs), load_dictionary(now.symbol_runs)});
      names_inventory_ = now;
      std::erase_if(key_runs_, [](const auto& run) { return run.second.use_count() <= 1; });
    }
    names = names_;
  });
  return names;
}

HistoryIndex Store::index() const {
  HistoryIndex index;
  with_inventory([&](const Inventory& now) {
    index = {.runs = {}, .first_unindexed = now.first_unindexed};
    for (const BlobRef& ref : now.index_runs) {
      auto& run = index_runs_[ref.segment];
      if (!run) run = std::make_shared<IndexRun>(blob(ref));
      index.runs.push_back(run);
    }
    std::erase_if(index_runs_, [](const auto& run) { return run.second.use_count() <= 1; });
  });
  return index;
}

}  // namespace varve::storage
