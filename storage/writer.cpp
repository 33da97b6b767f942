#include "storage/writer.h"

#include <fmt/core.h>

#include <cstdlib>

#include "storage/history/refs.h"
#include "storage/model/validation.h"

namespace varve::storage {
namespace {

std::string default_author() {
  for (const char* name : {"VARVE_AUTHOR", "USER"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0') return value;
  }
  return "unknown";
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

VersionRecord Writer::describe(const Changes& changes, const CommitInfo& info) const {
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
