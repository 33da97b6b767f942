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
#include "varve/import.h"
#include "varve/run.h"
#include "varve/snapshot.h"
#include "varve/transaction.h"

namespace varve {

namespace storage {
class Store;
}

struct CreateOptions {
  bool directed = true;
};

struct Status {
  std::optional<std::string> branch;  ///< Absent where HEAD is on a version and not on a branch.
  std::optional<Version> head;        ///< Absent before the first commit.
  std::uint64_t versions = 0;         ///< On all branches.
  std::uint64_t bytes = 0;            ///< Of the whole folder.
};

/// A folder that holds every version of one graph.
///
/// Copies share the open database. Any number of threads and processes may use it at once; writers
/// take turns. Work runs on the caller's oneTBB arena. docs/revisions.md has the syntax of the
/// revisions and ranges that the members take.
class Database {
 public:
  /// The folder must be missing or empty.
  static Database create(const std::filesystem::path& folder, const CreateOptions& options = {});
  static Database open(const std::filesystem::path& folder);
  static bool exists(const std::filesystem::path& folder);

  bool directed() const;
  Status status() const;

  Snapshot snapshot(std::string_view revision = "HEAD") const;
  /// Reads the catalogue alone, so it is cheaper than snapshot().
  Version version(std::string_view revision = "HEAD") const;
  /// The versions of a range, or a revision and all its ancestors: newest first, up to `limit`.
  std::vector<Version> log(std::string_view range = "HEAD", std::size_t limit = SIZE_MAX) const;

  /// An empty `branch` means the current one.
  Transaction begin(std::string_view branch = {});
  /// Makes all of its versions, or none.
  ImportSummary import(Import files);
  /// Fills a database that has no version yet.
  void generate(const GenerateOptions& options);

  std::map<std::string, VersionId> branches() const;
  void create_branch(std::string_view name, std::string_view revision = "HEAD");
  /// Moves HEAD to a branch, or to a version.
  void checkout(std::string_view revision);
  /// Creates the branch and moves HEAD to it, in one step.
  void checkout_new_branch(std::string_view name, std::string_view revision = "HEAD");

  /// Calls back with the answer for each version of a range, or for one revision, in order.
  RunStats run(const Algorithm& algorithm, std::string_view range, const ResultCallback& on_result,
               const RunOptions& options = {}) const;

 private:
  explicit Database(std::shared_ptr<const storage::Store> store);

  std::shared_ptr<const storage::Store> store_;
};

}  // namespace varve
