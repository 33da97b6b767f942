#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/algorithms.h"
#include "varve/generate.h"
#include "varve/history.h"
#include "varve/import.h"
#include "varve/maintenance.h"
#include "varve/merge.h"
#include "varve/query.h"
#include "varve/run.h"
#include "varve/snapshot.h"
#include "varve/stream.h"
#include "varve/transaction.h"

namespace varve {
namespace detail {
class GasGraph;
class IgasGuest;
}  // namespace detail
namespace query {
class GraphPool;
}
namespace storage {
class Folder;
}

class Database;
namespace detail {
inline const std::shared_ptr<const storage::Folder>& folder_of(const Database& database);
}

struct CreateOptions {
  bool directed = true;
};

struct Status {
  std::optional<std::string> branch;  ///< Absent where HEAD is on a version and not on a branch.
  std::optional<Version> head;        ///< Absent before the first commit.
  std::uint64_t versions = 0;         ///< All that are stored, until gc() frees them.
  std::uint64_t bytes = 0;            ///< Of the whole folder.
  std::optional<Timestamp> cut;       ///< gc() has dropped history from before this time.
};

struct SaveOptions {
  WriteOptions write = {};
  RunOptions run = {};
};

struct SaveResult {
  std::optional<Version> version;
  RunStats stats;
};

/// A folder that holds every version of one graph.
///
/// Copies share the open database. Any number of threads and processes may use it at once; writers
/// take turns, so a callback must not write during a write. Each write is atomic, and on disk when
/// it returns. Work runs on the caller's oneTBB arena. docs/revisions.md has the syntax of the
/// revisions and ranges that the members take. Callbacks are called before the member returns, and
/// what they throw ends it. In a forked child, open the folder anew.
class Database {
 public:
  /// The folder must be missing or empty.
  static Database create(const std::filesystem::path& folder, const CreateOptions& options = {});
  static Database open(const std::filesystem::path& folder);
  static bool exists(const std::filesystem::path& folder);

  bool directed() const;
  Status status() const;

  Snapshot snapshot(std::string_view revision = "HEAD") const;
  Version version(std::string_view revision = "HEAD") const;
  /// The versions of a range, or a revision and all its ancestors: newest first, up to `limit`.
  std::vector<Version> log(std::string_view range = "HEAD", std::size_t limit = SIZE_MAX) const;
  /// The same for all that a branch, a tag or HEAD leads to.
  std::vector<Version> log_all_refs(std::size_t limit = SIZE_MAX) const;

  /// An empty `branch` means the current one.
  Transaction begin(std::string_view branch = {});
  /// Makes all of its versions, or none.
  ImportSummary import(Import files);
  /// Commits batch after batch, until the input ends or it is asked to stop. Other writers may take
  /// turns between. If it throws, the batches so far stay.
  StreamSummary stream(const StreamOptions& options);
  /// Fills a database that has no version yet.
  void generate(const GenerateOptions& options);

  std::map<std::string, VersionId> branches() const;
  std::map<std::string, VersionId> tags() const;
  void create_branch(std::string_view name, std::string_view revision = "HEAD");
  void create_tag(std::string_view name, std::string_view revision = "HEAD");
  /// Each returns the version that the name had. The reflog keeps it for a while.
  VersionId delete_branch(std::string_view name);
  VersionId delete_tag(std::string_view name);
  /// Moves HEAD to a branch, or to a version.
  void checkout(std::string_view revision);
  /// Creates the branch and moves HEAD to it, in one step.
  void checkout_new_branch(std::string_view name, std::string_view revision = "HEAD");
  /// Moves a branch, by default the current one, to any version. Returns where it was.
  std::optional<VersionId> reset(std::string_view revision, std::string_view branch = {});
  /// The moves of one ref, or of all where `ref` is empty: newest first, up to `limit`.
  std::vector<ReflogEntry> reflog(std::string_view ref = {}, std::size_t limit = SIZE_MAX) const;

  /// Three-way, and by property.
  MergeResult merge(std::string_view revision, const MergeOptions& options = {});
  /// Makes a version's change from its first parent again, or undoes it, as a new version.
  MergeResult cherry_pick(std::string_view revision, const MergeOptions& options = {});
  MergeResult revert(std::string_view revision, const MergeOptions& options = {});

  /// Commits the rows of a diff as one version, or as none where there is no row. Throws
  /// ErrorKind::conflict where the branch is not as they say.
  std::optional<Version> apply(const std::vector<Change>& changes,
                               const WriteOptions& options = {});
  /// The same for what `varve diff --format jsonl` printed. "-" is standard input.
  std::optional<Version> apply_file(const std::filesystem::path& file,
                                    const WriteOptions& options = {});

  /// Calls back with each change of a vertex, oldest first.
  void history(const Key& vertex, const HistoryCallback& on_change,
               const HistoryOptions& options = {}) const;
  /// Calls back with each edge, in order, and the version that last changed it.
  void blame(const BlameCallback& on_edge, const BlameOptions& options = {}) const;

  /// Calls back with the answer for each version of a range, or for one revision, in order.
  RunStats run(const Algorithm& algorithm, std::string_view range, const ResultCallback& on_result,
               const RunOptions& options = {}) const;
  /// The same for an algorithm of your own. They are defined in <varve/igas.h> and <varve/gas.h>.
  template <class Program, class Callback>
    requires requires { &Program::find_inconsistent; }
  RunStats run(const Program& program, std::string_view range, const Callback& on_result,
               const RunOptions& options = {}) const;
  template <class Program, class Callback>
    requires requires { typename Program::Sum; }
  RunStats run(const Program& program, std::string_view range, const Callback& on_result,
               const RunOptions& options = {}) const;
  /// Runs on a branch's head, commits each vertex's value as a property, and then calls back. An
  /// absent value removes the property. Where none changes, no version is made.
  SaveResult save(const Algorithm& algorithm, std::string_view property,
                  const ResultCallback& on_result = {}, const SaveOptions& options = {});
  /// Where the two ends of a range answer differently, calls back with one version at which the
  /// answer changes, after O(log n) runs.
  RunStats bisect(const Algorithm& algorithm, std::string_view range,
                  const BisectCallback& on_change, const BisectOptions& options = {}) const;

  /// One statement. If it changes the graph it commits one version, and it runs again where another
  /// writer came between. The last few versions that were queried stay in memory.
  QueryResult query(std::string_view text, const QueryOptions& options = {});
  /// The same among a transaction's edits. One that throws leaves those as they were.
  QueryResult query(Transaction& transaction, std::string_view text,
                    const QueryOptions& options = {});
  /// As bisect(), over `options.over`. The answer is a lone row's values by column, or else how
  /// often each row comes. Returns the number of runs.
  std::uint64_t bisect_query(std::string_view text, const QueryOptions& options,
                             const BisectCallback& on_change, bool scan = false) const;

  /// Reads all that is stored. Throws ErrorKind::corrupt at the first fault.
  VerifySummary verify(const ProgressCallback& progress = {}) const;
  /// Writes what is kept anew, which takes room for a copy, and then removes the old files. No id
  /// changes. Snapshots and transactions stay valid.
  GcSummary gc(const GcOptions& options = {});

 private:
  friend const std::shared_ptr<const storage::Folder>& detail::folder_of(const Database& database);

  explicit Database(std::shared_ptr<const storage::Folder> folder);
  RunStats run_program(std::string_view range, const RunOptions& options,
                       const std::function<void(detail::GasGraph&)>& run) const;
  RunStats run_program(std::string_view range, const RunOptions& options,
                       detail::IgasGuest& guest) const;

  std::shared_ptr<const storage::Folder> folder_;
  std::shared_ptr<query::GraphPool> graphs_;
};

inline const std::shared_ptr<const storage::Folder>& detail::folder_of(const Database& database) {
  return database.folder_;
}

}  // namespace varve
