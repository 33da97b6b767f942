#include "storage/writer.h"

#include <fmt/core.h>

#include <cstdlib>

#include "storage/history/refs.h"
#include "storage/model/validation.h"
#include "storage/util/parallel.h"
#include "storage/util/process.h"
#include "storage/util/report_progress.h"

namespace varve::storage {
namespace {

std::string default_author() {
  for (const char* name : {"VARVE_AUTHOR", "USER"}) {
    if (std::string author = environment_text(name); !author.empty()) return author;
  }
  return "unknown";
}

/// How many changes from `first` on to hold in memory at once.
std::size_t wave_length(std::span<const std::size_t> sizes, std::size_t first) {
  constexpr std::size_t kFewestWaves = 32;  // Progress is reported between them.
  constexpr std::size_t kEnoughFacts = std::size_t{1} << 19;
  const std::size_t end =
      std::min(sizes.size(), first + std::clamp<std::size_t>(sizes.size() / kFewestWaves, 1, 256));
  std::size_t last = first;
  for (std::size_t facts = 0; last < end && facts < kEnoughFacts;) facts += sizes[last++];
  return last - first;
}

Timestamp time_after(const std::optional<Timestamp>& latest_parent, bool dated,
                     const std::optional<Timestamp>& wanted) {
  if (!wanted) return dated ? *latest_parent : *std::max(latest_parent, {Timestamp::now()});
  check_timestamp(*wanted);
  if (wanted < latest_parent) {
    throw Error(ErrorKind::conflict,
                fmt::format("the time {} is before that of the version it builds on, {}",
                            wanted->to_string(), latest_parent->to_string()),
                "give a later time, or branch from an earlier version");
  }
  return *wanted;
}

}  // namespace

Writer::Writer(const Folder& folder, std::string_view branch)
    : turn_(folder.write()),
      branch_(branch_to_write(*store(), branch)),
      tip_(store()->version(find_ref(*store(), RefKind::branch, branch_).value_or(0))),
      head_(tip_.number),
      batch_(*store()) {}

LayeredGraph Writer::graph() const {
  return tip_.number == head_ ? store()->graph(tip_) : batch_.graph(tip_);
}

VersionRecord Writer::describe(const PreparedChanges& changes, const CommitInfo& info) const {
  VersionRecord record = batch_.draft(tip_, changes);
  Version& version = record.version;
  std::optional<Timestamp> latest;
  const auto add_parent = [&](const VersionRecord& parent) {
    if (parent.number == 0) return;
    record.parents.push_back(parent.number);
    record.dated |= parent.dated;
    version.parents.push_back(parent.version.id);
    latest = std::max(latest, {parent.version.time});
  };
  add_parent(tip_);
  add_parent(batch_.version(info.second_parent));
  version.time = time_after(latest, record.dated, info.time);
  record.dated |= info.time.has_value();
  version.author = info.author.empty() ? default_author() : info.author;
  version.message = info.message;
  check_text(version.author, "the author");
  check_text(version.message, "the message");
  version.id = compute_id(version);
  record.import_version = info.import_version.value_or(tip_.import_version);
  if (info.import_state) record.import_before = record.import_version;
  return record;
}

void Writer::append(Changes changes, const CommitInfo& info) {
  append_prepared(batch_.prepare(tip_, std::move(changes)), info);
}

void Writer::append_all(std::span<const std::size_t> sizes,
                        FunctionRef<Changes(std::size_t)> changes_at,
                        FunctionRef<CommitInfo(std::size_t)> info_at,
                        const ProgressCallback& progress) {
  const ChangeHasher hasher(names(), batch_.directed(), std::reduce(sizes.begin(), sizes.end()));
  const bool has_base = tip_.number != 0;
  // One thread stores a wave of versions, while the others prepare the next.
  std::vector<std::optional<PreparedChanges>> ready;
  for (std::size_t stored = 0; stored < sizes.size();) {
    report_progress(progress, {"Writing versions", stored, sizes.size()});
    const std::size_t first = stored + ready.size();
    std::vector<std::optional<PreparedChanges>> next(wave_length(sizes, first));
    parallel_tasks(1 + next.size(), [&](std::size_t task) {
      if (task > 0) {
        const std::size_t i = first + task - 1;
        next[task - 1].emplace(changes_at(i), hasher, has_base || i > 0);
        return;
      }
      for (auto& changes : ready) append_prepared(std::move(*changes), info_at(stored++));
    });
    ready = std::move(next);
  }
}

void Writer::append_prepared(PreparedChanges changes, const CommitInfo& info) {
  VersionRecord record = describe(changes, info);
  const auto twin = store()->find_version(record.version.id);
  if (!twin) {
    batch_.add(record, std::move(changes), info.import_state);
    return move_to(std::move(record));
  }
  // The same commit was made before, on another branch: it is the same version.
  move_to(store()->version(*twin));
  if (info.import_state && (!tip_.import_state || store()->blob(tip_.import_state).bytes() !=
                                                      info.import_state->bytes())) {
    throw Error(ErrorKind::conflict,
                "another import made a version with this very id from other rows",
                "give this one a message of its own");
  }
}

void Writer::publish(std::string_view action) {
  if (tip_.number == head_) return;
  RefEdits refs(*store());
  refs.set(RefKind::branch, branch_, tip_.number, action);
  batch_.publish(refs.finish());
}

}  // namespace varve::storage
