#include "storage/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "storage/files/file.h"
#include "storage/graph/fingerprint.h"

namespace varve::storage {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMappingsKept = 16;
constexpr std::size_t kFewLayers = 64;
constexpr std::size_t kSmallDelta = 1024;

fs::path catalog_path(const fs::path& folder) { return folder / "catalog"; }

/// An absolute path, so that the process may change its folder later.
fs::path checked_folder(const fs::path& folder) {
  const std::string name = in_quotes(folder.string());
  std::error_code failure;
  if (!fs::exists(folder, failure)) {
    if (failure) throw io_error("open", folder, failure.value());
    throw Error(ErrorKind::not_found, "there is no database at " + name,
                "check the path, or make one with 'varve import' or 'varve init'");
  }
  if (Store::exists(folder)) return fs::absolute(folder);
  if (fs::exists(folder / "segments", failure) && !fs::is_empty(folder / "segments", failure)) {
    throw damaged(in_quotes(catalog_path(folder).string()) + " is missing");
  }
  throw Error(ErrorKind::not_found, name + " is not a Varve database",
              "name a folder that 'varve import' or 'varve init' made");
}

/// Whether the folder holds no more than a creation that broke off would leave.
bool is_unused(const fs::path& folder) {
  return std::ranges::all_of(fs::directory_iterator(folder), [](const fs::directory_entry& entry) {
    const fs::path name = entry.path().filename();
    return name == "write-lock" || name == "catalog-new" ||
           (name == "segments" && entry.is_directory() && fs::is_empty(entry));
  });
}

void require_unused(const fs::path& folder) {
  const std::string name = in_quotes(folder.string());
  if (Store::exists(folder)) {
    throw Error(ErrorKind::already_exists, "there is a database at " + name + " already",
                "use it, or choose another folder");
  }
  if (fs::exists(folder) && !(fs::is_directory(folder) && is_unused(folder))) {
    throw Error(ErrorKind::already_exists, name + " is not a Varve database, and is not empty",
                "choose a new or an empty folder");
  }
}

DatabaseId random_id() {
  std::random_device entropy;
  DatabaseId id;
  for (auto& byte : id) byte = static_cast<std::uint8_t>(entropy());
  return id;
}

/// Merges each run of small deltas, so that a long line leaves few layers to search.
LayeredGraph::Layers merge_small(const LayeredGraph::Layers& deltas) {
  LayeredGraph::Layers layers;
  for (auto first = deltas.begin(); first != deltas.end();) {
    auto last =
        std::find_if(first, deltas.end(), [](const auto& d) { return d->size() > kSmallDelta; });
    if (last == first) ++last;
    layers.push_back(compose({first, last}));
    first = last;
  }
  return layers;
}

}  // namespace

bool Store::exists(const fs::path& folder) {
  std::error_code failure;
  return fs::is_regular_file(catalog_path(folder), failure);
}

void Store::create(const fs::path& folder, bool directed) {
  try {
    require_unused(folder);
    fs::create_directories(folder / "segments");
    const File lock = File::lock(folder / "write-lock");
    require_unused(folder);
    CatalogBatch contents;
    contents.put(Table::meta, Identity::kKey, Identity{random_id(), directed}.encode());
    contents.put(Table::meta, Inventory::kKey, Inventory{}.encode());
    contents.put(Table::meta, Head::kKey, Head{"main"}.encode());
    Catalog::create(catalog_path(folder), contents);
    sync_folder(fs::canonical(folder).parent_path());
  } catch (const fs::filesystem_error& error) {
    throw io_error("create", folder, error.code().value());
  }
}

Store::Store(const fs::path& folder)
    : folder_(checked_folder(folder)), catalog_(catalog_path(folder_)) {
  catalog_.read([&](const Catalog::Reader& reader) {
    identity_ = Identity::decode(reader.get(Table::meta, Identity::kKey, "its identity"),
                                 in_quotes(folder.string()));
  });
}

Inventory Store::inventory() const {
  Inventory inventory;
  catalog_.read([&](const Catalog::Reader& reader) {
    inventory = Inventory::decode(reader.get(Table::meta, Inventory::kKey, "its inventory"));
  });
  return inventory;
}

VersionRecord Store::version(VersionNumber number) const {
  VersionRecord record;
  if (number == 0) {
    record.version.fingerprint = empty_fingerprint(directed());
    return record;
  }
  catalog_.read([&](const Catalog::Reader& reader) {
    record = VersionRecord::decode(reader.get(Table::versions, number_key(number), "a version"));
  });
  return record;
}

std::optional<VersionNumber> Store::find_version(const VersionId& id) const {
  const auto number = catalog_.find(Table::ids, id_key(id));
  return number ? std::optional(decode_number(*number)) : std::nullopt;
}

std::shared_ptr<const Segment> Store::segment(SegmentId id) const {
  const std::lock_guard lock(segments_mutex_);
  if (const auto known = mapped_.find(id); known != mapped_.end()) {
    if (auto segment = known->second.lock()) return segment;
  }
  std::shared_ptr<const Segment> segment;
  std::uint64_t size = 0;
  catalog_.read([&](const Catalog::Reader& reader) {
    const auto record =
        SegmentRecord::decode(reader.get(Table::segments, number_key(id), "a segment"));
    size = record.size;
    if (const auto& bytes = record.inline_bytes) {
      segment = std::make_shared<Segment>(BigVector<char>(bytes->begin(), bytes->end()));
    }
  });
  if (segment) return segment;

  segment = std::make_shared<Segment>(segment_path(folder_, id),
                                      SegmentStamp{.database = identity_.id, .id = id}, size);
  mapped_[id] = segment;
  recently_mapped_.push_back(segment);
  if (recently_mapped_.size() > kMappingsKept) recently_mapped_.pop_front();
  return segment;
}

Blob Store::blob(const BlobRef& ref) const { return {segment(ref.segment), ref.offset, ref.size}; }

Dictionary Store::load_dictionary(const std::vector<BlobRef>& runs) const {
  Dictionary::Runs loaded;
  for (const BlobRef& ref : runs) {
    auto& run = runs_[ref.segment];
    if (!run) run = std::make_shared<KeyRun>(blob(ref));
    loaded.push_back(run);
  }
  return Dictionary(std::move(loaded));
}

std::shared_ptr<const Names> Store::names() const {
  const std::lock_guard lock(names_mutex_);
  for (Inventory now = inventory();;) {
    if (names_ && now.has_same_runs(names_inventory_)) return names_;
    try {
      names_ = std::make_shared<Names>(
          Names{load_dictionary(now.key_runs), load_dictionary(now.symbol_runs)});
      names_inventory_ = now;
      std::erase_if(runs_, [](const auto& run) { return run.second.use_count() <= 1; });
    } catch (const Error&) {
      // A writer may have merged a run away since the inventory was read.
      if (std::exchange(now, inventory()).has_same_runs(now)) throw;
    }
  }
}

std::shared_ptr<const Delta> Store::delta(const VersionRecord& version) const {
  return std::make_shared<Delta>(blob(version.delta));
}

std::shared_ptr<const Root> Store::root(const VersionRecord& version) const {
  return std::make_shared<Root>(blob(version.root));
}

LayeredGraph Store::load_graph(const VersionRecord& version) const {
  LayeredGraph::Layers deltas;
  for (VersionRecord at = version; at.number != version.root_version;
       at = this->version(at.parent())) {
    deltas.push_back(delta(at));
  }
  std::ranges::reverse(deltas);
  return LayeredGraph(root(version), deltas.size() > kFewLayers ? merge_small(deltas) : deltas);
}

LayeredGraph Store::graph(const VersionRecord& version) const {
  if (version.number == 0) return LayeredGraph(directed());
  std::unique_lock lock(graph_mutex_);
  const VersionNumber last_number = last_number_;
  const std::optional<LayeredGraph> last = last_graph_;
  lock.unlock();

  if (last && last_number == version.number) return *last;
  const bool follows =
      last && last_number == version.parent() && version.root_version != version.number;
  LayeredGraph graph = follows ? last->then(delta(version)) : load_graph(version);

  lock.lock();
  last_number_ = version.number;
  last_graph_ = graph;
  return graph;
}

}  // namespace varve::storage
