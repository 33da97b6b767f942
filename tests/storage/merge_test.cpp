// Merge, revert, cherry-pick and apply, against the naive model.
#include <gtest/gtest.h>
#include "tests/support/naive_merge.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

using Outcome = MergeResult::Outcome;
using Take = Conflict::Take;

std::set<std::string> names_of(const std::vector<Conflict>& conflicts) {
  std::set<std::string> names;
  for (const Conflict& conflict : conflicts)
    EXPECT_TRUE(names.insert(conflict_name(conflict)).second);
  return names;
}

class MergeTest : public ::testing::TestWithParam<unsigned> {
 protected:
  using Ids = std::set<VersionId>;

  Model graph(const std::string& revision) const { return Model::of(database_.snapshot(revision)); }

  /// A new branch, for one attempt.
  MergeOptions on_branch_at(const std::string& revision, Take take = Take::undecided) {
    const std::string name = "try" + std::to_string(++attempts_);
    database_.create_branch(name, revision);
    return {.write = {.branch = name}, .otherwise = take};
  }

  void edit(const std::string& branch, Model model) {
    Transaction transaction = database_.begin(branch);
    random_.edit(transaction, model);
    std::move(transaction).commit("edit");
  }

  Ids ancestors(const Ids& tips) const {
    Ids all;
    for (const VersionId& tip : tips) {
      for (const Version& version : database_.log(tip.to_string())) all.insert(version.id);
    }
    return all;
  }

  Ids nearest_common(const Ids& left, const Ids& right) const {
    Ids common;
    std::ranges::set_intersection(ancestors(left), ancestors(right),
                                  std::inserter(common, common.end()));
    for (const VersionId& id : Ids(common)) {
      for (const VersionId& parent : database_.version(id.to_string()).parents)
        common.erase(parent);
    }
    return common;
  }

  /// The merge of several bases, or nothing where they conflict.
  std::optional<Model> base_graph(Ids bases) const {
    const VersionId last = bases.extract(*bases.rbegin()).value();
    if (bases.empty()) return graph(last.to_string());
    const auto others = base_graph(bases);
    const auto older = base_graph(nearest_common(bases, {last}));
    if (!others || !older) return std::nullopt;
    NaiveMerge merged = naive_merge(*older, *others, graph(last.to_string()), true);
    return merged.conflicts.empty() ? std::optional(merged.graph) : std::nullopt;
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  RandomEdits random_{GetParam(), {.vertices = 12, .most_edits = 12}};
  int attempts_ = 0;
};

TEST_P(MergeTest, ConflictsAndOutcomesAreThoseOfTheModel) {
  const auto versions = make_history(database_, random_, 120);
  std::set<Conflict::Kind> kinds;
  for (int i = 0; i < 80; ++i) {
    const ModelVersion& ours = versions[random_.below(versions.size())];
    const ModelVersion& theirs = versions[random_.below(versions.size())];
    const Model base = *base_graph(
        nearest_common({database_.version(ours.id).id}, {database_.version(theirs.id).id}));
    const NaiveMerge expected = naive_merge(base, ours.graph, theirs.graph, i % 2 == 0);

    MergeOptions options = on_branch_at(ours.id);
    const MergeResult first = database_.merge(theirs.id, options);
    ASSERT_EQ(names_of(first.conflicts), expected.conflicts);
    ASSERT_EQ(first.outcome == Outcome::conflicted, !expected.conflicts.empty());
    if (first.outcome == Outcome::conflicted) {
      EXPECT_EQ(database_.version(options.write.branch).id.to_string(), ours.id);
      options.otherwise = i % 2 == 0 ? Take::ours : Take::theirs;
      for (Conflict conflict : first.conflicts) {
        kinds.insert(conflict.kind);
        conflict.take = options.otherwise;
        if (random_.below(2) == 0) options.resolutions.push_back(conflict);
      }
      EXPECT_EQ(database_.merge(theirs.id, options).head.parents.size(), 2);
    }
    ASSERT_EQ(graph(options.write.branch), expected.graph);
  }
  EXPECT_GE(kinds.size(), 2);
  database_.verify();
}

TEST_P(MergeTest, CrissCrossMergesCommuteAndFollowTheModel) {
  random_ = RandomEdits(GetParam(), {.vertices = 30, .most_edits = 5});
  edit("main", Model{database_.directed()});
  const std::vector<std::string> branches = {"main", "b", "c"};
  database_.create_branch("b");
  database_.create_branch("c");
  int crossed = 0;
  for (int round = 0; round < 25; ++round) {
    std::vector<VersionId> tips;
    for (const std::string& branch : branches) {
      edit(branch, graph(branch));
      tips.push_back(database_.version(branch).id);
    }
    for (std::size_t i = 0; i < branches.size(); ++i) {
      const VersionId other = tips[(i + 1 + random_.below(2)) % 3];
      const Ids bases = nearest_common({tips[i]}, {other});
      const MergeResult mirrored =
          database_.merge(tips[i].to_string(), on_branch_at(other.to_string(), Take::theirs));
      const MergeResult result = database_.merge(
          other.to_string(), {.write = {.branch = branches[i]}, .otherwise = Take::ours});
      ASSERT_EQ(result.head.fingerprint, mirrored.head.fingerprint);
      ASSERT_EQ(names_of(result.conflicts), names_of(mirrored.conflicts));
      const auto base = round < 12 ? base_graph(bases) : std::nullopt;
      if (!base) continue;
      crossed += bases.size() > 1;
      const NaiveMerge expected =
          naive_merge(*base, graph(tips[i].to_string()), graph(other.to_string()), true);
      ASSERT_EQ(graph(branches[i]), expected.graph);
      ASSERT_EQ(names_of(result.conflicts), expected.conflicts);
    }
  }
  EXPECT_GT(crossed, 0);
  database_.verify();
}

TEST_P(MergeTest, AnyMixOfDecisionsGivesASoundGraphOrIsRefused) {
  const auto versions = make_history(database_, random_, 100);
  int committed = 0;
  for (int i = 0; i < 80; ++i) {
    MergeOptions options = on_branch_at(versions[random_.below(versions.size())].id);
    const std::string theirs = versions[random_.below(versions.size())].id;
    options.resolutions = database_.merge(theirs, options).conflicts;
    for (Conflict& conflict : options.resolutions)
      conflict.take = random_.below(2) == 0 ? Take::ours : Take::theirs;
    try {
      committed += database_.merge(theirs, options).outcome == Outcome::committed;
    } catch (const Error& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("the resolutions keep")) << error.what();
    }
  }
  EXPECT_GT(committed, 0);
  database_.verify();
}

TEST_P(MergeTest, RevertAndCherryPickAreMergesOfOneChange) {
  const auto versions = make_history(database_, random_, 60);
  for (int i = 0; i < 40; ++i) {
    const ModelVersion& change = versions[1 + random_.below(versions.size() - 1)];
    const ModelVersion& onto = versions[random_.below(versions.size())];
    const Model before = graph(change.id + "~1");
    EXPECT_EQ(database_.revert(change.id, on_branch_at(change.id)).head.fingerprint,
              database_.version(change.id + "~1").fingerprint);
    const MergeResult picked =
        database_.cherry_pick(change.id, on_branch_at(onto.id, Take::theirs));
    EXPECT_EQ(graph(picked.head.id.to_string()),
              naive_merge(before, onto.graph, change.graph, false).graph);
    const MergeResult undone = database_.revert(change.id, on_branch_at(onto.id, Take::ours));
    EXPECT_EQ(graph(undone.head.id.to_string()),
              naive_merge(change.graph, onto.graph, before, true).graph);
  }
}

TEST_P(MergeTest, ApplyingADiffReachesItsEnd) {
  const auto versions = make_history(database_, random_, 80);
  for (int i = 0; i < 60; ++i) {
    const Snapshot from = database_.snapshot(versions[random_.below(versions.size())].id);
    const Snapshot to = database_.snapshot(versions[random_.below(versions.size())].id);
    std::vector<Change> rows;
    for (const Change& row : diff(from, to)) rows.push_back(row);
    const WriteOptions options = on_branch_at(from.version().id.to_string()).write;
    EXPECT_EQ(database_.apply(rows, options).has_value(), !rows.empty());
    ASSERT_EQ(database_.version(options.branch).fingerprint, to.version().fingerprint);
    if (!rows.empty())
      expect_error(ErrorKind::conflict, "change 1: ", [&] { database_.apply(rows, options); });
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, MergeTest, ::testing::Range(0U, 4U));

TEST(Merge, WhatCrissCrossBasesDisputeStaysAConflict) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  const auto set = [&](const char* branch, int value) {
    Transaction transaction = database.begin(branch);
    transaction.add_vertex("v", {}, {{"x", value}});
    return std::move(transaction).commit("set").version().id.to_string();
  };
  set("main", 0);
  database.create_branch("side");
  const std::string one = set("main", 1);
  const std::string two = set("side", 2);
  EXPECT_EQ(database.merge(two, {.otherwise = Take::ours}).outcome, Outcome::committed);
  EXPECT_EQ(database.merge(one, {.write = {.branch = "side"}, .otherwise = Take::ours}).outcome,
            Outcome::committed);

  auto conflicts = database.merge("side").conflicts;
  ASSERT_EQ(conflicts.size(), 1);
  EXPECT_EQ(conflicts[0].ours, Value(1));
  EXPECT_EQ(conflicts[0].theirs, Value(2));
  conflicts[0].take = Take::value;
  conflicts[0].value = 1.5;
  EXPECT_EQ(database.merge("side", {.resolutions = conflicts}).outcome, Outcome::committed);
  EXPECT_EQ(database.snapshot().vertex("v")->properties.at("x"), Value(1.5));
}

}  // namespace
}  // namespace varve::testing
