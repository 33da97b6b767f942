#include "storage/transfer/intake.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "storage/graph/fingerprint.h"
#include "storage/graph/root_builder.h"
#include "storage/history/net_change.h"
#include "storage/maintenance/fit.h"
#include "storage/maintenance/layout_checks.h"
#include "storage/model/validation.h"
#include "storage/transfer/parcel.h"
#include "storage/transfer/parcel_names.h"
#include "storage/util/sort.h"
#include "storage/version_batch.h"

namespace varve::storage {
namespace {

/// One write.
class Intake {
 public:
  explicit Intake(const Store& store) : store_(store), batch_(store), cut_(store.cut()) {}

  /// Returns whether it was new.
  bool add(Parcel parcel) {
    if (find(parcel.version.id)) return false;
    check_header(parcel);
    ParcelNames names(parcel, batch_.names(), store_.directed());
    const std::optional<Blob> state =
        parcel.import_state
            ? std::optional(names.translate(std::move(*parcel.import_state)).encode())
            : std::nullopt;
    if (parcel.root) {
      const Root root(*parcel.root);
      require_sound(
          root.directed() == store_.directed() && root.vertex_count() <= parcel.keys.size(),
          "its root is of another kind");
      if (names.can_keep(root) && first_parent(parcel) == 0) {
        adopt_root(parcel, root, names, state);
        return true;
      }
      check_lists(root);
      parcel.changes = facts_by_slot(*parcel.root);
    }
    add_changes(parcel, names.translate(std::move(parcel.changes)), state);
    return true;
  }

  void publish() {
    CatalogBatch writes;
    if (cut_) writes.put(Table::meta, Cut::kKey, Cut{*cut_}.encode());
    if (!added_.empty()) batch_.publish(std::move(writes));
  }

 private:
  std::optional<VersionNumber> find(const VersionId& id) const {
    const auto added = added_.find(id);
    return added != added_.end() ? added->second : store_.find_version(id);
  }

  VersionNumber number_of(const std::optional<VersionId>& id) const {
    const auto number = id ? find(*id) : 0;
    if (number) return *number;
    throw Error(ErrorKind::conflict,
                "a version arrived without " + short_id(*id) + ", on which it builds",
                "try again: gc may have freed that meanwhile");
  }

  VersionNumber first_parent(const Parcel& parcel) const {
    return parcel.version.parents.empty() ? 0 : find(parcel.version.parents.front()).value_or(0);
  }

  static void check_header(const Parcel& parcel) {
    const Version& version = parcel.version;
    require_sound(compute_id(version) == version.id && version.parents.size() <= 2,
                  "its id does not match its record");
    require_sound(!parcel.base || !version.parents.empty(),
                  "it builds on a version that is no ancestor");
    check_timestamp(version.time);
    check_timestamp(parcel.cut.value_or(Timestamp{}));
    check_text(version.author, "the author");
    check_text(version.message, "the message");
  }

  /// Fills in what a draft leaves open.
  void link(const Parcel& parcel, VersionRecord& record) {
    record.version = parcel.version;
    record.dated = parcel.dated;
    for (const VersionId& id : parcel.version.parents) {
      const VersionNumber parent = parcel.cut ? find(id).value_or(0) : number_of(id);
      require_sound(parent == 0 || batch_.version(parent).version.time <= parcel.version.time,
                    "it is older than a parent");
      record.parents.push_back(parent);
      if (parent == 0) cut_ = std::max(cut_, parcel.cut);
    }
    for (const VersionId& id : parcel.bridges) record.bridges.push_back(number_of(id));
    record.import_before = number_of(parcel.import_before);
    record.import_version = number_of(parcel.import_version);
    for (const VersionNumber holder : {record.import_before, record.import_version})
      require_sound(holder == 0 || batch_.version(holder).import_state.size > 0,
                    "its import state is missing");
    added_.emplace(record.version.id, record.number);
  }

  /// The root's arrays, with other ids for its slots.
  static std::vector<std::string_view> with_ids(const Blob& root, const BigVector<KeyId>& ids,
                                                const SlotIndex& index) {
    std::vector<std::string_view> arrays(Root::kArrays);
    Blob::Reader reader(root);
    for (std::string_view& array : arrays) array = bytes_of(reader.next<char>().all());
    std::ranges::copy(std::array{bytes_of(ids), bytes_of(index.by_id), bytes_of(index.by_hash)},
                      arrays.begin());
    return arrays;
  }

  static Changes facts_by_slot(const Blob& root) {
    BigVector<KeyId> slots(Root(root).vertex_count());
    std::iota(slots.begin(), slots.end(), 0);
    Changes changes;
    Root(Blob::of(with_ids(root, slots, SlotIndex(slots)))).append_to(changes);
    return changes;
  }

  void adopt_root(const Parcel& parcel, const Root& root, const ParcelNames& names,
                  const std::optional<Blob>& state) {
    const BigVector<KeyId> ids(names.ids().data(), names.ids().data() + root.vertex_count());
    BigVector<KeyId> sorted = ids;
    vector_sort(sorted);
    require_sound(std::ranges::adjacent_find(sorted) == sorted.end(), "it has a vertex twice");
    const VersionRecord nothing = store_.version(0);
    VersionRecord record = batch_.draft(nothing, batch_.prepare(nothing, {}));
    link(parcel, record);
    // The disk works while the checks run. Nothing shows before publish().
    batch_.add_whole(record, with_ids(*parcel.root, ids, SlotIndex(ids)), state);
    check_lists(root);
    check_totals(totals_of(root, std::span(parcel.keys).first(ids.size()), parcel.symbols),
                 parcel.version);
  }

  void add_changes(const Parcel& parcel, Changes changes, const std::optional<Blob>& state) {
    VersionRecord base = batch_.version(number_of(parcel.base));
    check_fit(changes, batch_.graph(base));
    if (const VersionNumber parent = first_parent(parcel); parent != 0 && parent != base.number) {
      // The sender has dropped the parent, but here the line goes through it.
      const VersionRecord senders_base = std::exchange(base, batch_.version(parent));
      const Delta rest(Delta::encode(changes));
      changes = net_change(batch_, base, senders_base);
      rest.append_to(changes);
      changes.normalize();
    }
    PreparedChanges prepared = batch_.prepare(base, std::move(changes));
    VersionRecord record = batch_.draft(base, prepared);
    check_totals(record.version, parcel.version);
    link(parcel, record);
    batch_.add(record, std::move(prepared), state);
  }

  const Store& store_;
  VersionBatch batch_;
  std::optional<Timestamp> cut_;
  std::map<VersionId, VersionNumber> added_;
};

Error unsound_arrival(const Error& error) {
  const std::string_view fault = error.what();
  const std::size_t prefix =
      error.kind() == ErrorKind::corrupt ? std::string_view(damaged("").what()).size() : 0;
  return {ErrorKind::corrupt,
          "a version that arrived was refused: " + std::string(fault.substr(prefix)),
          "run 'varve verify' on both sides"};
}

}  // namespace

std::uint64_t take_in(const Folder& folder,
                      std::span<const std::shared_ptr<const Segment>> parcels) {
  if (parcels.empty()) return 0;
  const WriteTurn turn = folder.write();
  Intake intake(*turn.store);
  std::uint64_t stored = 0;
  try {
    for (const auto& bytes : parcels) stored += intake.add(Parcel(bytes));
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::corrupt || error.kind() == ErrorKind::bad_input)
      throw unsound_arrival(error);
    throw;
  }
  intake.publish();
  return stored;
}

}  // namespace varve::storage
