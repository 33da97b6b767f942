#include <gtest/gtest.h>
#include <set>
#include "storage/catalog/generation.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

const Timestamp kTomorrow{Timestamp::now().seconds + 80'000};

class GcTest : public ::testing::TestWithParam<unsigned> {
 protected:
  GcTest() : versions_(make_history(database_, random_, 120)) {
    for (const auto& [name, id] : database_.branches()) {
      if (random_.below(3) == 0)
        std::ignore = database_.merge(name, {.otherwise = Conflict::Take::ours});
    }
  }

  /// Checks the graph of each version that is still there, and returns their ids.
  std::set<std::string> survivors() const {
    EXPECT_EQ(database_.verify().versions, database_.status().versions);
    std::set<std::string> ids;
    for (const ModelVersion& version : versions_) try {
        EXPECT_EQ(Model::of(database_.snapshot(version.id)), version.graph);
        ids.insert(version.id);
      } catch (const Error& error) {
        EXPECT_EQ(error.kind(), ErrorKind::not_found) << error.what();
      }
    return ids;
  }

  std::vector<Fingerprint> merges_of_all_pairs(Database& database) const {
    std::vector<Fingerprint> results;
    const auto branches = database.branches();
    database.create_branch("trial");
    for (const auto& [ours, ignored] : branches) {
      for (const auto& [theirs, id] : branches) {
        if (ours >= theirs) continue;
        database.reset(ours, "trial");
        results.push_back(
            database
                .merge(theirs, {.write = {.branch = "trial"}, .otherwise = Conflict::Take::theirs})
                .head.fingerprint);
      }
    }
    return results;
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  RandomEdits random_{GetParam(), {.vertices = 30, .most_edits = 10}};
  std::vector<ModelVersion> versions_;
};

TEST_P(GcTest, TheReflogKeepsWhatNoRefLeadsToUntilItLetsGo) {
  for (const auto& [name, id] : database_.branches()) {
    if (name != "main" && random_.below(3) != 0) database_.delete_branch(name);
  }
  database_.reset("HEAD~20");
  const auto refs = database_.branches();
  EXPECT_EQ(database_.gc().versions_dropped, 0);
  EXPECT_EQ(survivors().size(), versions_.size());

  std::set<std::string> reachable;
  for (const Version& version : database_.log_all_refs()) reachable.insert(version.id.to_string());
  EXPECT_EQ(database_.gc({.expire_reflog = kTomorrow, .dry_run = true}).versions_kept,
            reachable.size());
  EXPECT_EQ(survivors().size(), versions_.size());
  EXPECT_GT(database_.gc({.expire_reflog = kTomorrow}).versions_dropped, 0);
  EXPECT_EQ(database_.status().versions, reachable.size());
  EXPECT_TRUE(std::ranges::includes(reachable, survivors()));
  EXPECT_EQ(database_.branches(), refs);
  EXPECT_FALSE(database_.status().cut);
}

TEST_P(GcTest, ACutKeepsLaterVersionsTagsAndTheOutcomeOfMerges) {
  std::filesystem::copy(scratch_ / "db", scratch_ / "whole",
                        std::filesystem::copy_options::recursive);
  Database whole = Database::open(scratch_ / "whole");
  database_.create_tag("old", versions_[10].id);
  for (const std::size_t first_kept : {50, 100}) {
    const Timestamp cut = database_.version(versions_[first_kept].id).time;
    EXPECT_GT(database_.gc({.drop_before = cut}).versions_dropped, 0);
    EXPECT_EQ(database_.status().cut, cut);
    const auto kept = survivors();
    EXPECT_TRUE(kept.contains(versions_[10].id));
    for (std::size_t i = first_kept; i < versions_.size(); ++i)
      EXPECT_TRUE(kept.contains(versions_[i].id));
  }
  expect_error(ErrorKind::not_found, "past the cut", [&] { database_.version("main~60"); });
  expect_error(ErrorKind::not_found, "past the cut",
               [&] { database_.version("main@{2000-01-01}"); });
  EXPECT_EQ(merges_of_all_pairs(database_), merges_of_all_pairs(whole));

  std::size_t runs = 0;
  database_.run(Degree{}, "old,::main,old", [&](const Version& version, const Result& result) {
    EXPECT_EQ(result.top(SIZE_MAX).size(), version.vertex_count);
    ++runs;
  });
  EXPECT_EQ(runs, database_.log("::main").size() + 2);
}

TEST_P(GcTest, SnapshotsAndTransactionsOutliveIt) {
  std::optional<Snapshot> first = database_.snapshot(versions_[1].id);
  Model model = Model::of(database_.snapshot());
  {
    Transaction transaction = database_.begin();
    random_.edit(transaction, model);
    EXPECT_TRUE(Database::open(scratch_ / "db").gc({.drop_before = kTomorrow}).old_files_in_use);
    random_.edit(transaction, model);
    std::move(transaction).commit("across a gc");
  }
  EXPECT_EQ(Model::of(database_.snapshot()), model);
  EXPECT_EQ(Model::of(*first), versions_[1].graph);
  const DiffStat stat = diff(*first, database_.snapshot()).stat();
  EXPECT_EQ(versions_[1].graph.edges.size() + stat.edges.added - stat.edges.removed,
            model.edges.size());
  first.reset();
  EXPECT_EQ(storage::list_generations(scratch_ / "db"), std::vector<std::uint64_t>{2});
  database_.verify();
}

INSTANTIATE_TEST_SUITE_P(Seeds, GcTest, ::testing::Range(0U, 4U));

TEST(Gc, ACutLeavesNoTraceOfKeysThatOnlyOldVersionsUsed) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  for (const bool adds : {true, false}) {
    Transaction transaction = database.begin();
    transaction.add_edge("ann", "bob");
    if (adds)
      transaction.add_edge("ann", "forget-me", {{"secret-name", "secret-value"}});
    else
      transaction.remove_vertex("forget-me");
    std::move(transaction).commit("edit");
  }
  EXPECT_EQ(database.gc({.drop_before = kTomorrow}).keys_dropped, 1);
  for (const auto& file : std::filesystem::recursive_directory_iterator(scratch / "db")) {
    const std::string bytes = file.is_directory() ? "" : read_file(file);
    for (const char* word : {"forget-me", "secret"})
      EXPECT_EQ(bytes.find(word), std::string::npos) << file;
  }
}

TEST(Gc, CancellingItChangesNothing) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.versions = 20});
  const auto stop = [](const Progress& progress) { return progress.done < 1; };
  expect_error(ErrorKind::cancelled, "",
               [&] { database.gc({.drop_before = kTomorrow, .progress = stop}); });
  EXPECT_EQ(database.verify().versions, 20);
  EXPECT_EQ(storage::list_generations(scratch / "db"), std::vector<std::uint64_t>{1});
}

}  // namespace
}  // namespace varve::testing
