#include "varve/database.h"

#include <set>

#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"
#include "engines/traveler/traveler.h"
#include "src/generate/generate.h"
#include "src/import/importer.h"
#include "storage/api/transaction_state.h"
#include "storage/history/refs.h"
#include "storage/history/revisions.h"

namespace varve {
namespace {

using namespace storage;

std::uint64_t folder_bytes(const std::filesystem::path& folder) {
  std::uint64_t bytes = 0;
  std::error_code gone;  // A writer may remove a file meanwhile.
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, gone)) {
    const std::uint64_t size = entry.file_size(gone);
    if (!gone) bytes += size;
  }
  return bytes;
}

}  // namespace

Database::Database(std::shared_ptr<const Store> store) : store_(std::move(store)) {}

Database Database::create(const std::filesystem::path& folder, const CreateOptions& options) {
  Store::create(folder, options.directed);
  return open(folder);
}

Database Database::open(const std::filesystem::path& folder) {
  return Database(std::make_shared<Store>(folder));
}

bool Database::exists(const std::filesystem::path& folder) { return Store::exists(folder); }

bool Database::directed() const { return store_->directed(); }

Status Database::status() const {
  Status status;
  if (Head head = read_head(*store_); !head.branch.empty()) status.branch = std::move(head.branch);
  if (const VersionNumber head = head_version(*store_); head != 0)
    status.head = store_->version(head).version;
  status.versions = store_->inventory().next_version - 1;
  status.bytes = folder_bytes(store_->folder());
  return status;
}

Snapshot Database::snapshot(std::string_view revision) const {
  return detail::SnapshotState::open(store_, resolve_revision(*store_, revision));
}

Version Database::version(std::string_view revision) const {
  return resolve_revision(*store_, revision).version;
}

std::vector<Version> Database::log(std::string_view range, std::size_t limit) const {
  if (range == "HEAD" && head_version(*store_) == 0) return {};
  const auto named = resolve_range(*store_, range);
  const bool with_ancestors = !is_range(range);
  // A version's number is higher than its parents', so falling numbers are newest first.
  std::set<VersionNumber, std::greater<>> waiting(named.begin(), named.end());
  std::vector<Version> versions;
  while (!waiting.empty() && versions.size() < limit) {
    VersionRecord record = store_->version(waiting.extract(waiting.begin()).value());
    if (with_ancestors) waiting.insert(record.parents.begin(), record.parents.end());
    versions.push_back(std::move(record.version));
  }
  return versions;
}

Transaction Database::begin(std::string_view branch) {
  return detail::TransactionState::begin(store_, branch);
}

ImportSummary Database::import(Import files) {
  return importing::write_import(*store_, files.data());
}

void Database::generate(const GenerateOptions& options) { generating::generate(*store_, options); }

std::map<std::string, VersionId> Database::branches() const {
  std::map<std::string, VersionId> branches;
  for (const auto& [name, number] : list_branches(*store_))
    branches.emplace(name, store_->version(number).version.id);
  return branches;
}

void Database::create_branch(std::string_view name, std::string_view revision) {
  storage::create_branch(*store_, name, resolve_revision(*store_, revision).number, false);
}

void Database::checkout(std::string_view revision) { storage::checkout(*store_, revision); }

void Database::checkout_new_branch(std::string_view name, std::string_view revision) {
  const VersionNumber start =
      revision == "HEAD" ? head_version(*store_) : resolve_revision(*store_, revision).number;
  storage::create_branch(*store_, name, start, true);
}

RunStats Database::run(const Algorithm& algorithm, std::string_view range,
                       const ResultCallback& on_result, const RunOptions& options) const {
  engines::check_settings(algorithm);
  engines::Stopwatch clock;
  const auto versions = resolve_range(*store_, range);
  const double resolving = clock.lap();
  RunStats stats = engines::run_traveler(store_, algorithm, versions, on_result, options);
  stats.open_seconds += resolving;
  stats.notes = engines::doubtful_settings(algorithm, *store_->names());
  return stats;
}

}  // namespace varve
