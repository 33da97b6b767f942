#include "storage/merge/merge_commands.h"

#include <fmt/core.h>

#include <array>

#include "storage/history/ancestry.h"
#include "storage/history/revisions.h"
#include "storage/merge/three_way.h"
#include "storage/writer.h"

namespace varve::storage {
namespace {

using Outcome = MergeResult::Outcome;

/// Commits their change since `bases` on the writer's tip. `info` holds the defaults.
MergeResult bring_over(Writer& writer, std::span<const VersionNumber> bases,
                       const VersionRecord& theirs, const MergeOptions& options, CommitInfo info,
                       std::string_view action) {
  const Store& store = *writer.store();
  Decisions decisions(options, store.directed());
  Changes changes = merge_three_way(store, bases, writer.tip(), theirs, decisions);
  MergeResult result{Outcome::conflicted, writer.tip().version, decisions.finish()};
  if (!decisions.all_made()) return result;
  if (changes.size() == 0 && info.second_parent == 0) {
    result.outcome = Outcome::up_to_date;
    return result;
  }
  if (!options.write.message.empty()) info.message = options.write.message;
  if (!options.write.author.empty()) info.author = options.write.author;
  info.time = options.write.time;
  writer.append(std::move(changes), info);
  result.outcome = Outcome::committed;
  result.head = writer.tip().version;
  writer.publish(action);
  return result;
}

}  // namespace

MergeResult merge(const Folder& folder, std::string_view revision, const MergeOptions& options) {
  Writer writer(folder, options.write.branch);
  const Store& store = *writer.store();
  const VersionRecord ours = writer.tip();
  const VersionRecord theirs = resolve_revision(store, revision);
  const auto bases = merge_bases(store, std::array{ours.number}, std::array{theirs.number});
  if (bases == std::vector{theirs.number}) return {Outcome::up_to_date, ours.version};
  if (ours.number == 0 || (bases == std::vector{ours.number} && options.fast_forward)) {
    writer.move_to(theirs);
    writer.publish("fast-forward");
    return {Outcome::fast_forwarded, theirs.version};
  }
  CommitInfo info{.message = fmt::format("Merge {} into {}", revision, writer.branch()),
                  .second_parent = theirs.number};
  // Later imports go on from the side that imported, and from ours where both did.
  const auto imported_since = [&](VersionNumber base) {
    return store.version(base).import_version != ours.import_version;
  };
  if (!std::ranges::all_of(bases, imported_since)) info.import_version = theirs.import_version;
  return bring_over(writer, bases, theirs, options, std::move(info), "merge");
}

MergeResult cherry_pick(const Folder& folder, std::string_view revision,
                        const MergeOptions& options) {
  Writer writer(folder, options.write.branch);
  const VersionRecord picked = resolve_revision(*writer.store(), revision);
  return bring_over(writer, std::array{first_parent(*writer.store(), picked).number}, picked,
                    options, {picked.version.message, picked.version.author}, "cherry-pick");
}

MergeResult revert(const Folder& folder, std::string_view revision, const MergeOptions& options) {
  Writer writer(folder, options.write.branch);
  const VersionRecord undone = resolve_revision(*writer.store(), revision);
  const std::string& message = undone.version.message;
  return bring_over(writer, std::array{undone.number}, first_parent(*writer.store(), undone),
                    options,
                    {fmt::format("Revert {}: {}", short_id(undone.version.id),
                                 message.substr(0, message.find('\n')))},
                    "revert");
}

std::optional<VersionId> reset(const Folder& folder, std::string_view revision,
                               std::string_view branch) {
  Writer writer(folder, branch);
  const VersionRecord before = writer.tip();
  writer.move_to(resolve_revision(*writer.store(), revision));
  writer.publish("reset");
  return before.number != 0 ? std::optional(before.version.id) : std::nullopt;
}

}  // namespace varve::storage
