#include <thread>

#include <gtest/gtest.h>

#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/replication.h"

namespace varve::testing {
namespace {

Version commit_edge(Database& database, const Key& source, const Key& target,
                    std::string_view branch = {}, std::optional<Timestamp> time = {}) {
  Transaction transaction = database.begin(branch);
  transaction.add_edge(source, target);
  return std::move(transaction).commit("An edge", {.time = time}).version();
}

void commit_random(Database& database, RandomEdits& random, std::string_view branch) {
  Transaction transaction = database.begin(branch);
  Model model =
      database.status().head ? Model::of(database.snapshot(branch)) : Model{database.directed()};
  random.edit(transaction, model);
  static_cast<void>(std::move(transaction).commit("Edits"));
}

TEST(Clone, HasEveryVersionOfRandomHistories) {
  for (const unsigned seed : {1U, 2U, 3U, 4U}) {
    const Scratch scratch;
    Database origin = Database::create(scratch / "origin", {seed % 2 == 0});
    RandomEdits random(seed);
    const auto history = make_history(origin, random, 40);
    origin.create_tag("first", history.front().id);
    origin.checkout(history[7].id);
    const Server server(origin, {.listen = "127.0.0.1:0"});
    const Transfer transfer =
        clone(seed <= 2 ? server.address() : (scratch / "origin").string(), scratch / "copy");
    const Database copy = Database::open(scratch / "copy");
    EXPECT_EQ(transfer.versions, origin.status().versions);
    EXPECT_EQ(copy.verify().versions, transfer.versions);
    EXPECT_EQ(copy.branches(), origin.branches());
    EXPECT_EQ(copy.tags(), origin.tags());
    EXPECT_EQ(copy.version().id, origin.version().id);
    for (const auto& [id, graph] : history) EXPECT_EQ(Model::of(copy.snapshot(id)), graph);
  }
}

TEST(Pull, HostsThatNumberDifferentlyMeetAtTheSameIds) {
  const Scratch scratch;
  Database hub = Database::create(scratch / "hub", {false});
  const Server server(hub, {.listen = "127.0.0.1:0", .allow_push = true});
  std::vector<Database> hosts;
  std::vector<RandomEdits> edits;
  for (const char* name : {"a", "b", "c"}) {
    clone(server.address(), scratch / name);
    hosts.push_back(Database::open(scratch / name));
    edits.emplace_back(static_cast<unsigned>(hosts.size()));
  }
  for (std::size_t round = 0; round < 18; ++round) {
    Database& host = hosts[round % 3];
    commit_random(host, edits[round % 3], "main");
    if (round > 0) {
      expect_error(ErrorKind::conflict, "left behind", [&] { push(host); });
      EXPECT_EQ(pull(host, {.merge = {.otherwise = Conflict::Take::ours}}).merge.outcome,
                MergeResult::Outcome::committed);
    }
    EXPECT_EQ(push(host).versions, round == 0 ? 1U : 2U);
    EXPECT_EQ(Model::of(hub.snapshot()), Model::of(host.snapshot()));
    if (round == 9) host.gc();
  }
  for (Database& host : hosts) {
    pull_all(host);
    EXPECT_EQ(host.version().id, hub.version().id);
    EXPECT_EQ(host.version("origin/main").id, hub.version().id);
    EXPECT_EQ(host.verify().versions, hub.verify().versions);
  }
}

TEST(Pull, CrossesACutFromEitherSide) {
  const Scratch scratch;
  Database origin = Database::create(scratch / "origin");
  const auto day = [](int number) { return Timestamp{std::int64_t{86400} * number}; };
  for (int i = 1; i <= 5; ++i) commit_edge(origin, i, i + 1, {}, day(i));
  clone((scratch / "origin").string(), scratch / "whole");
  for (int i = 6; i <= 8; ++i) commit_edge(origin, i, i + 1, {}, day(i));
  for (const bool keeps_a_tag : {true, false}) {
    keeps_a_tag ? origin.create_tag("old", "HEAD~6") : static_cast<void>(origin.delete_tag("old"));
    origin.gc({.drop_before = day(6), .expire_reflog = Timestamp::now()});
    const auto folder = scratch / (keeps_a_tag ? "tagged" : "short");
    clone((scratch / "origin").string(), folder);
    const Database copy = Database::open(folder);
    EXPECT_EQ(copy.verify().versions, keeps_a_tag ? 4U : 3U);
    expect_error(ErrorKind::not_found, "cut", [&] { copy.version("HEAD~3"); });
  }
  Database whole = Database::open(scratch / "whole");
  EXPECT_EQ(pull(whole).merge.outcome, MergeResult::Outcome::fast_forwarded);
  EXPECT_EQ(whole.verify().versions, 8U);
  EXPECT_EQ(whole.version("HEAD~7").edge_count, 1U);
  EXPECT_FALSE(whole.status().cut);
}

TEST(Pull, AllFollowsAForcedMoveButKeepsOwnWork) {
  const Scratch scratch;
  Database origin = Database::create(scratch / "origin");
  commit_edge(origin, 1, 2);
  commit_edge(origin, 2, 3);
  for (const char* name : {"side", "gone"}) origin.create_branch(name);
  origin.create_tag("v1");
  clone((scratch / "origin").string(), scratch / "copy");
  Database copy = Database::open(scratch / "copy");
  const Version own = commit_edge(copy, 7, 8, "side");
  commit_edge(origin, 8, 9, "side");
  origin.reset("HEAD~1");
  origin.delete_branch("gone");
  origin.delete_tag("v1");
  origin.create_tag("v1");
  const Transfer transfer = pull_all(copy);
  EXPECT_EQ(copy.version().id, origin.version().id);
  EXPECT_EQ(copy.version("side").id, own.id);
  EXPECT_NE(copy.version("v1").id, origin.version("v1").id);
  EXPECT_EQ(std::ranges::count_if(transfer.refs,
                                  [](const RefUpdate& update) { return !update.refusal.empty(); }),
            2);
  EXPECT_EQ(remote_branches(copy).size(), 2U);
  remove_remote(copy, "origin");
  EXPECT_TRUE(remote_branches(copy).empty());
}

TEST(Push, MovesAllRefsOrNone) {
  const Scratch scratch;
  Database origin = Database::create(scratch / "origin");
  commit_edge(origin, 1, 2);
  origin.create_tag("v1");
  clone((scratch / "origin").string(), scratch / "copy");
  Database copy = Database::open(scratch / "copy");
  const Version first = copy.version();
  const Version second = commit_edge(copy, 2, 3);
  copy.delete_tag("v1");
  copy.create_tag("v1");
  expect_error(ErrorKind::conflict, "another version", [&] {
    push(copy, {.refs = {"main", "v1"}});
  });
  EXPECT_EQ(origin.version().id, first.id);
  push(copy, {.refs = {"main", "v1", "HEAD~1:old"}, .force = true});
  EXPECT_EQ(origin.version("v1").id, second.id);
  EXPECT_EQ(origin.version("old").id, first.id);
  expect_error(ErrorKind::conflict, "current branch", [&] {
    push(copy, {.refs = {"old", "main"}, .remove = true});
  });
  push(copy, {.refs = {"old"}, .remove = true});
  EXPECT_EQ(origin.branches().size(), 1U);
  Database other = Database::create(scratch / "other", {false});
  expect_error(ErrorKind::conflict, "directed",
               [&] { pull_all(other, (scratch / "origin").string()); });
}

TEST(Threads, AReplicaIsReadWhileItFollows) {
  const Scratch scratch;
  Database origin = Database::create(scratch / "origin");
  commit_edge(origin, 0, 1);
  const Server server(origin, {.listen = "127.0.0.1:0"});
  clone(server.address(), scratch / "copy");
  Database copy = Database::open(scratch / "copy");
  std::atomic<bool> goes_on = true;
  std::thread follower([&] {
    follow(copy, {.interval = std::chrono::milliseconds(1),
                  .connect = {.progress = [&](const Progress&) { return goes_on.load(); }}});
  });
  for (int i = 1; i < 10; ++i) {
    const Version made = commit_edge(origin, i, i + 1);
    for (Snapshot seen = copy.snapshot(); seen.version().id != made.id; seen = copy.snapshot())
      EXPECT_EQ(Model::of(seen).edges.size(), static_cast<std::size_t>(i));
  }
  goes_on = false;
  follower.join();
  EXPECT_EQ(copy.verify().versions, 10U);
}

}  // namespace

}  // namespace varve::testing
