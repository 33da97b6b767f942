#include "storage/maintenance/gc.h"

#include <algorithm>
#include <set>

#include "storage/graph/translation.h"
#include "storage/history/import_state.h"
#include "storage/history/net_change.h"
#include "storage/history/remotes.h"
#include "storage/maintenance/retention.h"
#include "storage/util/report_progress.h"
#include "storage/version_batch.h"

namespace varve::storage {
namespace {

class Repack {
 public:
  Repack(const Store& from, const Store& to, const Retention& plan)
      : from_(from),
        to_(to),
        plan_(plan),
        names_(from.names()),
        batch_(to),
        translation_(*names_, batch_.names(), from.directed()) {}

  void copy(const VersionRecord& old) {
    const VersionNumber base = plan_.kept_on_line[old.base];
    Changes changes = net_change(from_, from_.version(base), old);
    translation_.translate(changes);
    const VersionRecord new_base = batch_.version(plan_.new_number[base]);
    PreparedChanges prepared = batch_.prepare(new_base, std::move(changes));
    VersionRecord record = batch_.draft(new_base, prepared);
    if (record.version.fingerprint != old.version.fingerprint) {
      throw damaged("the graph of version " + short_id(old.version.id) +
                    " does not match its fingerprint");
    }
    record.version = old.version;
    record.dated = old.dated;
    for (const VersionNumber parent : old.parents)
      record.parents.push_back(plan_.new_number[parent]);
    record.bridges = bridges_of(old);
    const auto import_state = carry_import_state(old, record);
    batch_.add(record, std::move(prepared), import_state);
  }

  /// Returns how many keys are left.
  std::size_t publish(const std::optional<Timestamp>& cut) {
    CatalogBatch writes;
    for (const RefKind kind : kRefKinds) {
      for (const auto& [name, number] : list_refs(from_, kind))
        writes.put(Table::meta, ref_key(kind, name), encode_number(plan_.new_number[number]));
    }
    for (const auto& [name, address] : list_remotes(from_))
      writes.put(Table::meta, remote_key(name), address);
    Head head = read_head(from_);
    head.detached = plan_.new_number[head.detached];
    writes.put(Table::meta, Head::kKey, head.encode());
    if (cut) writes.put(Table::meta, Cut::kKey, Cut{*cut}.encode());
    append_to_reflog(to_, plan_.reflog, writes);
    const std::size_t keys = batch_.names().keys.size();
    batch_.publish(std::move(writes));
    return keys;
  }

 private:
  std::vector<VersionNumber> bridges_of(const VersionRecord& old) const {
    std::set<VersionNumber> kept;
    for (const VersionNumber bridge : old.bridges) kept.insert(plan_.new_number[bridge]);
    if (const auto more = plan_.bridges.find(old.number); more != plan_.bridges.end()) {
      for (const VersionNumber bridge : more->second) kept.insert(plan_.new_number[bridge]);
    }
    kept.erase(0);
    return {kept.begin(), kept.end()};
  }

  /// Links the record to the state in force. Returns the state that it must hold itself: its own,
  /// or all that still matters where it builds on the state of a version that goes.
  std::optional<Blob> carry_import_state(const VersionRecord& old, VersionRecord& record) {
    if (const auto known = holders_.find(old.import_version); known != holders_.end()) {
      record.import_version = known->second;
      return std::nullopt;
    }
    ImportState state;
    if (old.import_state && holders_.contains(old.import_before)) {
      record.import_before = holders_[old.import_before];
      state = load_own_import_state(from_, old);
    } else {
      const ImportSettings settings = load_import_settings(from_, old).value();
      state = load_import_state(from_, old, settings.through - settings.window_seconds);
    }
    translation_.translate_edges(state.events.edges);
    translation_.translate_vertices(state.vertices);
    translation_.translate_records(state.records, {&state.events.edges, &state.vertices});
    holders_[old.import_version] = record.number;
    return state.encode();
  }

  const Store& from_;
  const Store& to_;
  const Retention& plan_;
  std::shared_ptr<const Names> names_;
  VersionBatch batch_;
  Translation translation_;
  /// From the old number of a version with import state to the new one of a version that has it.
  std::map<VersionNumber, VersionNumber> holders_ = {{0, 0}};
};

/// Returns the number of the generation that it replaced.
std::uint64_t rewrite(const Folder& folder, const GcOptions& options, GcSummary& summary) {
  const WriteTurn turn = folder.write();
  const Store& old = *turn.store;
  const Retention plan = plan_retention(old, options);
  summary.bytes_before = folder.bytes();
  summary.versions_kept = plan.kept;
  summary.versions_dropped = plan.new_number.size() - 1 - plan.kept;
  if (options.dry_run) return 0;

  folder.replace(turn, [&](const Store& fresh) {
    Repack repack(old, fresh, plan);
    for (VersionNumber number = 1; number < plan.new_number.size(); ++number) {
      if (plan.new_number[number] == 0) continue;
      report_progress(options.progress, {"Repacking", plan.new_number[number] - 1, plan.kept});
      repack.copy(old.version(number));
    }
    const auto cut = plan.cuts ? std::max(old.cut(), options.drop_before) : old.cut();
    summary.keys_dropped = old.names()->keys.size() - repack.publish(cut);
    report_progress(options.progress, {"Repacking", plan.kept, plan.kept});
  });
  return old.identity().generation;
}

}  // namespace

GcSummary collect_garbage(const Folder& folder, const GcOptions& options) {
  GcSummary summary;
  const std::uint64_t replaced = rewrite(folder, options, summary);
  const auto left = list_generations(folder.path());
  summary.old_files_in_use = !left.empty() && left.front() <= replaced;
  summary.bytes_after = folder.bytes();
  return summary;
}

}  // namespace varve::storage
