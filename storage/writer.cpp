#include "storage/writer.h"

#include <fmt/core.h>

#include <cstdlib>

#include "storage/graph/fingerprint.h"
#include "storage/graph/root_builder.h"
#include "storage/history/refs.h"
#include "storage/model/validation.h"

namespace varve::storage {
namespace {

/// Opening a delta costs about as much as replaying this many facts.
constexpr std::uint64_t kChurnPerVersion = 16;
constexpr std::uint64_t kMinChurnPerRoot = 4096;
/// One write makes a segment of data, and one for each dictionary.
constexpr SegmentId kSegmentsPerWrite = 3;

std::string default_author() {
  for (const char* name : {"VARVE_AUTHOR", "USER"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0') return value;
  }
  return "unknown";
}

Names with_stored_runs(const Names& stored) {
  return {Dictionary(stored.keys.runs()), Dictionary(stored.symbols.runs())};
}

Timestamp time_after(const VersionRecord& parent, const std::optional<Timestamp>& wanted) {
  const Timestamp earliest = parent.version.time;
  if (!wanted) return parent.dated ? earliest : std::max(earliest, Timestamp::now());
  check_timestamp(*wanted);
  if (parent.number != 0 && *wanted < earliest) {
    throw Error(ErrorKind::conflict,
                fmt::format("the time {} is before that of the branch's head, {}",
                            wanted->to_string(), earliest.to_string()),
                "give a later time, or branch from an earlier version");
  }
  return *wanted;
}

/// A root is due once the change since the last is as large as that root was. Roots then take
/// space in proportion to the deltas, and no version is more than twice a root's work to load.
bool root_is_due(const VersionRecord& version) {
  return version.churn - version.root_churn >= std::max(version.root_size, kMinChurnPerRoot);
}

}  // namespace

Writer::Writer(const Store& store, std::string_view branch)
    : store_(store),
      lock_(File::lock(store.lock_path())),
      branch_(branch_to_write(store, branch)),
      inventory_(store.inventory()),
      names_(with_stored_runs(*store.names())),
      tip_(store.version(find_branch(store, branch_).value_or(0))),
      first_new_(inventory_.next_version),
      graph_base_(tip_),
      data_(store.folder(), store.identity().id, inventory_.next_segment++) {
  // What a writer that was killed may have left behind.
  discard(SegmentWriter::unfinished_path(store.folder()));
  for (SegmentId i = 0; i < kSegmentsPerWrite; ++i)
    discard(segment_path(store.folder(), data_.id() + i));
}

const LayeredGraph& Writer::graph() {
  if (!graph_) graph_ = store_.graph(graph_base_);
  if (!unapplied_.empty()) graph_ = graph_->then(compose(unapplied_));
  unapplied_.clear();
  return *graph_;
}

VersionRecord Writer::version(VersionNumber number) const {
  return number < first_new_ ? store_.version(number)
                             : VersionRecord::decode(appended_[number - first_new_]);
}

VersionRecord Writer::describe(const Changes& changes, const CommitInfo& info) const {
  VersionRecord record = tip_;
  record.number = inventory_.next_version;
  record.delta = record.import_state = {};
  record.dated = info.time || tip_.dated;
  record.depth = tip_.depth + 1;
  record.churn += changes.size() + kChurnPerVersion;
  // Skew-binary jump pointers (Myers, 1983): two equal leaps in a row join into one.
  const VersionRecord leap = version(tip_.leap);
  const bool joins = tip_.depth - leap.depth == leap.depth - version(leap.leap).depth;
  record.leap = joins ? leap.leap : tip_.number;

  Version& version = record.version;
  if (tip_.number != 0) {
    record.parents = {tip_.number};
    version.parents = {tip_.version.id};
  }
  version.time = time_after(tip_, info.time);
  version.author = info.author.empty() ? default_author() : info.author;
  version.message = info.message;
  check_text(version.author, "the author");
  check_text(version.message, "the message");
  version.fingerprint = fingerprint_after(version.fingerprint, changes, names_, store_.directed());
  version.vertex_count += changes.added.vertices.size() - changes.removed.vertices.size();
  version.edge_count += changes.added.edges.size() - changes.removed.edges.size();
  version.id = compute_id(version);
  return record;
}

void Writer::store_graph(VersionRecord& record, Changes changes) {
  if (tip_.number != 0) {
    const Blob delta = Delta::encode(changes);
    record.delta = data_.append(delta);
    unapplied_.push_back(std::make_shared<Delta>(delta));
    if (!root_is_due(record)) return;
    changes = graph().facts();
  }
  const Blob root = build_root(std::move(changes.added), changes.records, store_.directed());
  record.root = data_.append(root);
  record.root_version = record.number;
  record.root_churn = record.churn;
  record.root_size = record.size();
  graph_ = LayeredGraph(std::make_shared<Root>(root));
}

void Writer::append(Changes changes, const CommitInfo& info) {
  VersionRecord record = describe(changes, info);
  if (const auto twin = store_.find_version(record.version.id)) {
    // The same commit was made before, on another branch: it is the same version.
    tip_ = graph_base_ = store_.version(*twin);
    const std::string_view state = info.import_state ? info.import_state->bytes() : "";
    if (tip_.import_state ? store_.blob(tip_.import_state).bytes() != state : !state.empty()) {
      throw Error(ErrorKind::conflict,
                  "another import made a version with this very id from other rows",
                  "give this one a message of its own");
    }
    graph_.reset();
    return;
  }
  store_graph(record, std::move(changes));
  if (info.import_state) {
    record.import_state = data_.append(*info.import_state);
    record.import_version = record.number;
  }
  appended_.push_back(record.encode());
  batch_.put(Table::ids, id_key(record.version.id), encode_number(record.number));
  ++inventory_.next_version;
  tip_ = std::move(record);
}

void Writer::finish(SegmentWriter& segment) {
  if (segment.size() == 0) return;
  const auto bytes = segment.finish();
  batch_.put(Table::segments, number_key(segment.id()),
             SegmentRecord{segment.size(), bytes}.encode());
}

void Writer::store_added_names(const Dictionary& dictionary, std::vector<BlobRef>& runs) {
  const auto run = dictionary.run_for_added();
  if (!run) return;
  for (std::size_t i = 0; i < run->replaces; ++i) {
    batch_.erase(Table::segments, number_key(runs.back().segment));
    if (runs.back().size > SegmentWriter::kInlineBytes) replaced_.push_back(runs.back().segment);
    runs.pop_back();
  }
  SegmentWriter segment(store_.folder(), store_.identity().id, inventory_.next_segment++);
  runs.push_back(segment.append(run->blob));
  finish(segment);
}

void Writer::publish() {
  if (tip_.number == 0) return;
  finish(data_);
  store_added_names(names_.keys, inventory_.key_runs);
  store_added_names(names_.symbols, inventory_.symbol_runs);
  for (std::size_t i = 0; i < appended_.size(); ++i) {
    batch_.put(Table::versions, number_key(first_new_ + i), std::move(appended_[i]));
  }
  batch_.put(Table::meta, Inventory::kKey, inventory_.encode());
  batch_.put(Table::meta, branch_key(branch_), encode_number(tip_.number));
  store_.catalog().write(batch_);
  for (const SegmentId id : replaced_) discard(segment_path(store_.folder(), id));
}

}  // namespace varve::storage
