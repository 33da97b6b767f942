#include "varve/database.h"

#include <algorithm>

#include "engines/algorithms/settings.h"
#include "engines/gas/run_program.h"
#include "engines/run_algorithm.h"
#include "engines/stopwatch.h"
#include "engines/traveler/bisect.h"
#include "query/execute.h"
#include "src/generate/generate.h"
#include "src/import/importer.h"
#include "src/io/change_files.h"
#include "src/stream/stream.h"
#include "storage/api/transaction_state.h"
#include "storage/history/ancestry.h"
#include "storage/history/ref_commands.h"
#include "storage/history/revisions.h"
#include "storage/index/blame.h"
#include "storage/index/element_history.h"
#include "storage/maintenance/gc.h"
#include "storage/maintenance/verify.h"
#include "storage/merge/merge_commands.h"
#include "storage/merge/patch.h"
#include "storage/model/validation.h"

namespace varve {
namespace {

using namespace storage;

std::optional<Version> version_or_none(const Store& store, VersionNumber number) {
  return number != 0 ? std::optional(store.version(number).version) : std::nullopt;
}

std::map<std::string, VersionId> ids_of_refs(const Store& store, RefKind kind) {
  std::map<std::string, VersionId> refs;
  for (const auto& [name, number] : list_refs(store, kind))
    refs.emplace(name, store.version(number).version.id);
  return refs;
}

template <class Run>
RunStats run_on_range(const Store& store, std::string_view range, const RunOptions& options,
                      const Run& run) {
  engines::check_options(options);
  engines::Stopwatch clock;
  const auto versions = resolve_range(store, range);
  const double resolving = clock.lap();
  RunStats stats = run(versions);
  stats.open_seconds += resolving;
  stats.notes = engines::doubtful_options(options, *store.names());
  return stats;
}

template <class Run>
RunStats run_on_range(const Store& store, const Algorithm& algorithm, std::string_view range,
                      const RunOptions& options, const Run& run) {
  engines::check_settings(algorithm, options);
  RunStats stats = run_on_range(store, range, options, run);
  std::ranges::move(engines::doubtful_settings(algorithm, *store.names()),
                    std::back_inserter(stats.notes));
  return stats;
}

}  // namespace

Database::Database(std::shared_ptr<const Folder> folder)
    : folder_(std::move(folder)), graphs_(std::make_shared<query::GraphPool>()) {}

Database Database::create(const std::filesystem::path& folder, const CreateOptions& options) {
  Folder::create(folder, options.directed);
  return open(folder);
}

Database Database::open(const std::filesystem::path& folder) {
  return Database(std::make_shared<Folder>(Folder::locate(folder)));
}

bool Database::exists(const std::filesystem::path& folder) {
  return Folder::exists(Folder::locate(folder));
}

bool Database::directed() const { return folder_->current()->directed(); }

Status Database::status() const {
  const auto store = folder_->current();
  Head head = read_head(*store);
  return {.branch = head.branch.empty() ? std::nullopt : std::optional(std::move(head.branch)),
          .head = version_or_none(*store, head_version(*store)),
          .versions = store->inventory().next_version - 1,
          .bytes = folder_->bytes(),
          .cut = store->cut()};
}

Snapshot Database::snapshot(std::string_view revision) const {
  const auto store = folder_->current();
  return detail::SnapshotState::open(store, resolve_revision(*store, revision));
}

Version Database::version(std::string_view revision) const {
  return resolve_revision(*folder_->current(), revision).version;
}

std::vector<Version> Database::log(std::string_view range, std::size_t limit) const {
  const auto store = folder_->current();
  if (range == "HEAD" && head_version(*store) == 0) return {};
  const auto named = resolve_range(*store, range);
  return is_range(range) ? newest_first(*store, named, limit)
                         : with_ancestors(*store, named, limit);
}

std::vector<Version> Database::log_all_refs(std::size_t limit) const {
  const auto store = folder_->current();
  return with_ancestors(*store, all_ref_tips(*store), limit);
}

Transaction Database::begin(std::string_view branch) {
  return detail::TransactionState::begin(folder_, branch);
}

ImportSummary Database::import(Import files) {
  return importing::write_import(*folder_, files.data());
}

StreamSummary Database::stream(const StreamOptions& options) {
  return streaming::stream(*folder_, options);
}

void Database::generate(const GenerateOptions& options) { generating::generate(*folder_, options); }

std::map<std::string, VersionId> Database::branches() const {
  return ids_of_refs(*folder_->current(), RefKind::branch);
}

std::map<std::string, VersionId> Database::tags() const {
  return ids_of_refs(*folder_->current(), RefKind::tag);
}

void Database::create_branch(std::string_view name, std::string_view revision) {
  create_ref(*folder_, RefKind::branch, name, revision);
}

void Database::create_tag(std::string_view name, std::string_view revision) {
  create_ref(*folder_, RefKind::tag, name, revision);
}

VersionId Database::delete_branch(std::string_view name) {
  return delete_ref(*folder_, RefKind::branch, name);
}

VersionId Database::delete_tag(std::string_view name) {
  return delete_ref(*folder_, RefKind::tag, name);
}

void Database::checkout(std::string_view revision) { storage::checkout(*folder_, revision); }

void Database::checkout_new_branch(std::string_view name, std::string_view revision) {
  storage::checkout_new_branch(*folder_, name, revision);
}

std::optional<VersionId> Database::reset(std::string_view revision, std::string_view branch) {
  return storage::reset(*folder_, revision, branch);
}

std::vector<ReflogEntry> Database::reflog(std::string_view ref, std::size_t limit) const {
  const auto store = folder_->current();
  std::vector<ReflogEntry> entries;
  read_reflog(*store, [&](RefMove move) {
    if (entries.size() < limit && (ref.empty() || ref == move.ref)) {
      entries.push_back({move.time, std::move(move.ref), std::move(move.action),
                         version_or_none(*store, move.from), version_or_none(*store, move.to)});
    }
    return entries.size() < limit;
  });
  return entries;
}

MergeResult Database::merge(std::string_view revision, const MergeOptions& options) {
  return storage::merge(*folder_, revision, options);
}

MergeResult Database::cherry_pick(std::string_view revision, const MergeOptions& options) {
  return storage::cherry_pick(*folder_, revision, options);
}

MergeResult Database::revert(std::string_view revision, const MergeOptions& options) {
  return storage::revert(*folder_, revision, options);
}

std::optional<Version> Database::apply(const std::vector<Change>& changes,
                                       const WriteOptions& options) {
  Patch patch(*folder_, options, [](std::uint64_t i) { return "change " + std::to_string(i + 1); });
  for (std::size_t i = 0; i < changes.size(); ++i) patch.add(changes[i], i);
  return patch.commit("Apply " + counted(changes.size(), "change"));
}

std::optional<Version> Database::apply_file(const std::filesystem::path& file,
                                            const WriteOptions& options) {
  const io::RowFile rows(file);  // Read first, so that a slow pipe does not hold up other writers.
  Patch patch(*folder_, options, [&](std::uint64_t line) { return rows.place(line); });
  io::read_changes(rows, [&](const Change& row, std::uint64_t line) { patch.add(row, line); });
  return patch.commit("Apply " + (file == "-" ? rows.name() : printable(file.filename().string())));
}

void Database::history(const Key& vertex, const HistoryCallback& on_change,
                       const HistoryOptions& options) const {
  read_history(*folder_->current(), vertex, options, on_change);
}

void Database::blame(const BlameCallback& on_edge, const BlameOptions& options) const {
  storage::blame(*folder_->current(), options, on_edge);
}

RunStats Database::run(const Algorithm& algorithm, std::string_view range,
                       const ResultCallback& on_result, const RunOptions& options) const {
  const auto store = folder_->current();
  return run_on_range(*store, algorithm, range, options, [&](const auto& versions) {
    return engines::run_algorithm(store, algorithm, versions, on_result, options);
  });
}

RunStats Database::run_program(std::string_view range, const RunOptions& options,
                               const std::function<void(detail::GasGraph&)>& run) const {
  const auto store = folder_->current();
  return run_on_range(*store, range, options, [&](const auto& versions) {
    return engines::run_program(store, versions, options, run);
  });
}

RunStats Database::run_program(std::string_view range, const RunOptions& options,
                               detail::IgasGuest& guest) const {
  const auto store = folder_->current();
  return run_on_range(*store, range, options, [&](const auto& versions) {
    return engines::run_incremental_program(store, versions, options, guest);
  });
}

SaveResult Database::save(const Algorithm& algorithm, std::string_view property,
                          const ResultCallback& on_result, const SaveOptions& options) {
  check_properties({{std::string(property), 0}});
  const WriteOptions& write = options.write;
  const std::string branch = branch_to_write(*folder_->current(), write.branch);
  Transaction transaction = begin(branch);
  SaveResult saved;
  const auto commit = [&](const Version& head, const Result& result) {
    bool changes = false;
    result.for_each([&](const Key& key, const Value& value) {
      if (!changes) {
        const auto vertex = transaction.vertex(key);
        changes = !vertex || Properties(vertex->properties)[std::string(property)] != value;
      }
      if (changes) transaction.add_vertex(key, {}, {{std::string(property), value}});
    });
    const std::string message =
        write.message.empty() ? "Save " + std::string(property) : write.message;
    if (changes)
      saved.version = std::move(transaction).commit(message, {write.author, write.time}).version();
    if (on_result) on_result(head, result);
  };
  saved.stats = run(algorithm, branch, commit, options.run);
  return saved;
}

RunStats Database::bisect(const Algorithm& algorithm, std::string_view range,
                          const BisectCallback& on_change, const BisectOptions& options) const {
  if (!is_range(range)) {
    throw Error(ErrorKind::invalid_argument, in_quotes(range) + " is one version, not a range",
                "write A::B, or ::B for all versions up to B");
  }
  const auto store = folder_->current();
  return run_on_range(*store, algorithm, range, options.run, [&](const auto& versions) {
    return engines::bisect(store, algorithm, versions, on_change, options);
  });
}

QueryResult Database::query(std::string_view text, const QueryOptions& options) {
  return query::execute({folder_, *graphs_}, text, options);
}

QueryResult Database::query(Transaction& transaction, std::string_view text,
                            const QueryOptions& options) {
  return query::execute({folder_, *graphs_}, transaction, text, options);
}

std::uint64_t Database::bisect_query(std::string_view text, const QueryOptions& options,
                                     const BisectCallback& on_change, bool scan) const {
  return query::bisect({folder_, *graphs_}, text, options, scan, on_change);
}

VerifySummary Database::verify(const ProgressCallback& progress) const {
  return storage::verify(*folder_->reopen(), progress);
}

GcSummary Database::gc(const GcOptions& options) {
  graphs_->clear();
  return collect_garbage(*folder_, options);
}

}  // namespace varve
