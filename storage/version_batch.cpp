#include "storage/version_batch.h"

#include <algorithm>
#include <array>

#include "storage/graph/root_builder.h"
#include "storage/history/lines.h"

namespace varve::storage {
namespace {

/// Opening a delta costs about as much as replaying this many facts.
constexpr std::uint64_t kChurnPerVersion = 16;
constexpr std::uint64_t kMinChurnPerRoot = 4096;
/// One write makes a segment of data, one for each dictionary, and one for the index.
constexpr SegmentId kSegmentsPerWrite = 4;

constexpr VersionNumber kMostUnindexedVersions = 16;
constexpr std::size_t kMostUnindexedPostings = 1024;

/// A span repeats the facts of its versions, so most lengths are kept for runs of tiny versions.
struct SpanRule {
  std::uint64_t versions;
  std::uint64_t most_churn_per_version;
};
constexpr std::array<SpanRule, 3> kSpanRules = {
    {{16384, 2 * kChurnPerVersion}, {1024, UINT32_MAX}, {32, 2 * kChurnPerVersion}}};

/// A root is due once the change since the last is as large as that root was. Roots then take
/// space in proportion to the deltas, and no version is more than twice a root's work to load.
bool root_is_due(const VersionRecord& version) {
  return version.churn - version.root_churn >= std::max(version.root_size, kMinChurnPerRoot);
}

void set_own_root(VersionRecord& record, const BlobRef& root) {
  record.root = root;
  record.root_version = record.number;
  record.root_churn = record.churn;
  record.root_size = record.size();
}

}  // namespace

VersionBatch::VersionBatch(const Store& store)
    : store_(store),
      inventory_(store.inventory()),
      names_(store.names()->extensible()),
      first_new_(inventory_.next_version),
      data_(store.folder(), store.identity().stamp(first_segment(first_new_))),
      next_segment_(data_.id() + 1) {
  // What a writer that was killed may have left behind. Runs without data are small, and wait for
  // gc.
  discard(SegmentWriter::unfinished_path(store.folder()));
  for (SegmentId id = data_.id(); id < data_.id() + kSegmentsPerWrite; ++id) {
    if (!discard(segment_path(store.folder(), id)) && id == data_.id()) break;
  }
}

VersionRecord VersionBatch::version(VersionNumber number) const {
  return number < first_new_ ? store_.version(number)
                             : VersionRecord::decode(records_[number - first_new_]);
}

Blob VersionBatch::blob(const BlobRef& ref) const {
  return ref.segment == data_.id() ? data_.read(ref) : store_.blob(ref);
}

PreparedChanges VersionBatch::prepare(const VersionRecord& base, Changes changes) const {
  const ChangeHasher hasher(names_, directed(), changes.size());
  return {std::move(changes), hasher, base.number != 0};
}

VersionRecord VersionBatch::draft(const VersionRecord& base, const PreparedChanges& changes) const {
  if (inventory_.next_version > kMaxVersions) {
    throw Error(ErrorKind::limit, "a database holds at most 4,000,000,000 versions",
                "retire old ones with 'varve gc --drop-before TIME'");
  }
  VersionRecord record;
  record.number = inventory_.next_version;
  record.base = base.number;
  record.depth = base.depth + 1;
  record.floor = base.floor;
  record.straight_from = straight_after(base, record.number);
  record.leap = leap_after(*this, base);
  record.churn = base.churn + changes.size + kChurnPerVersion;
  record.root = base.root;
  record.root_version = base.root_version;
  record.root_churn = base.root_churn;
  record.root_size = base.root_size;
  record.version = changes.effect.after(base.version);
  return record;
}

void VersionBatch::add_span(VersionRecord& record) {
  for (const auto [versions, most_churn] : kSpanRules) {
    if (record.depth % versions != 1 || record.depth == 1) continue;
    const VersionRecord start = ancestor_at_depth(*this, record, record.depth - versions);
    if (start.number < record.root_version || record.churn - start.churn > versions * most_churn)
      continue;
    record.span = data_.append(compose(deltas_since(start.number, record))->blob());
    record.span_base = start.number;
    return;
  }
}

void VersionBatch::add(VersionRecord& record, PreparedChanges changes,
                       const std::optional<Blob>& import_state) {
  if (record.base == 0 || record.follows_cut()) record.floor = record.number;
  if (record.base == 0) {
    set_own_root(record, data_.append(build_root(std::move(changes.whole.added),
                                                 changes.whole.records, directed())));
  } else {
    record.delta = data_.append(std::exchange(changes.delta, {})->blob());
    add_postings(changes.touched, record.number, postings_);
    root_is_due(record) ? set_own_root(record, data_.append(load_graph(record).as_root()))
                        : add_span(record);
  }
  add_record(record, import_state);
}

void VersionBatch::add_whole(VersionRecord& record, const std::vector<std::string_view>& root,
                             const std::optional<Blob>& import_state) {
  record.floor = record.number;
  record.churn += record.size();
  set_own_root(record, data_.append(root));
  add_record(record, import_state);
}

void VersionBatch::add_record(VersionRecord& record, const std::optional<Blob>& import_state) {
  if (import_state) {
    record.import_state = data_.append(*import_state);
    record.import_version = record.number;
  }
  records_.push_back(record.encode());
  ids_.emplace_back(record.version.id, record.number);
  ++inventory_.next_version;
}

void VersionBatch::finish(SegmentWriter& segment, CatalogBatch& writes) {
  if (segment.size() == 0) return;
  const auto bytes = segment.finish();
  writes.put(Table::log, number_key(segment.id()), SegmentRecord{segment.size(), bytes}.encode());
}

void VersionBatch::store_run(const NewRun& run, std::vector<BlobRef>& runs, CatalogBatch& writes) {
  for (std::size_t i = 0; i < run.replaces; ++i) {
    writes.erase(Table::log, number_key(runs.back().segment));
    if (runs.back().size > SegmentWriter::kInlineBytes) replaced_.push_back(runs.back().segment);
    runs.pop_back();
  }
  SegmentWriter segment(store_.folder(), store_.identity().stamp(next_segment_++));
  runs.push_back(segment.append(run.blob));
  finish(segment, writes);
}

void VersionBatch::store_index(CatalogBatch& writes) {
  if (inventory_.next_version - inventory_.first_unindexed <= kMostUnindexedVersions &&
      postings_.size() <= kMostUnindexedPostings) {
    return;
  }
  for (VersionNumber number = inventory_.first_unindexed; number < first_new_; ++number) {
    const VersionRecord record = store_.version(number);
    if (record.delta) add_postings(touched_vertices(*store_.delta(record)), number, postings_);
    ids_.emplace_back(record.version.id, number);
  }
  std::ranges::sort(ids_);
  for (const auto& [id, number] : ids_) writes.put(Table::ids, id_key(id), encode_number(number));
  inventory_.first_unindexed = inventory_.next_version;
  if (postings_.empty()) return;
  store_run(store_.index().run_for(std::move(postings_)), inventory_.index_runs, writes);
}

void VersionBatch::publish(CatalogBatch writes) {
  if (!records_.empty()) {
    finish(data_, writes);
    if (const auto run = names_.keys.run_for_added()) store_run(*run, inventory_.key_runs, writes);
    if (const auto run = names_.symbols.run_for_added())
      store_run(*run, inventory_.symbol_runs, writes);
    store_index(writes);
    for (std::size_t i = 0; i < records_.size(); ++i)
      writes.put(Table::log, version_key(first_new_ + i), std::move(records_[i]));
    writes.put(Table::meta, Inventory::kKey, inventory_.encode());
  }
  store_.catalog().write(writes);
  for (const SegmentId id : replaced_) discard(segment_path(store_.folder(), id));
}

}  // namespace varve::storage
