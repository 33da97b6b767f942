// Readers and writers in many threads and processes, some of them killed.
#include <gtest/gtest.h>
#include <unistd.h>
#include <atomic>
#include <deque>
#include <set>
#include <thread>
#include "storage/util/parallel.h"
#include "tests/support/ledger.h"
#include "tests/support/scratch.h"
#include "tests/support/worker.h"

namespace varve::testing {
namespace {

constexpr int kPaymentsEach = 40;

void pay_and_collect(Database& database, unsigned seed) {
  std::mt19937 random(seed);
  for (int i = 0; i < kPaymentsEach; ++i) {
    pay(database, random);
    if (random() % 12 == 0) database.gc();
  }
}

/// Until the count is reached. An old snapshot must stay as it was, and the count never goes back.
void keep_reading(const std::filesystem::path& folder, std::int64_t payments) {
  const Database database = Database::open(folder);
  Snapshot old = database.snapshot();
  for (std::int64_t seen = audit(old), round = 0; seen < payments; ++round) {
    const Snapshot now = (round % 3 == 0 ? Database::open(folder) : database).snapshot();
    const std::int64_t count = audit(now);
    const auto added = static_cast<std::int64_t>(diff(old, now).stat().edges.added);
    if (count < seen || audit(old) != seen || added != count - seen)
      throw std::logic_error("a snapshot moved");
    if (round % 8 == 0) database.verify();
    database.history(3, [](const Version&, const Change&) {});
    database.run(Degree{}, "HEAD", [](const Version& version, const Result& degrees) {
      std::uint64_t sum = 0;
      degrees.for_each([&](const Key&, const Value& value) { sum += value.integer(); });
      if (sum != version.edge_count) throw std::logic_error("a run saw another graph");
    });
    old = now;
    seen = count;
  }
}

const std::string kPayer = register_role("payer", [](const std::filesystem::path& folder) {
  Database database = Database::open(folder);
  pay_and_collect(database, static_cast<unsigned>(::getpid()));
});

const std::string kAuditor = register_role("auditor", [](const std::filesystem::path& folder) {
  keep_reading(folder, std::int64_t{3} * kPaymentsEach);
});

const std::string kVictim = register_role("victim", [](const std::filesystem::path& folder) {
  say_line("started");
  Database database = Database::open(folder);
  std::mt19937 random(static_cast<unsigned>(database.status().versions));
  for (;;) {
    const auto choice = random() % 8;
    if (choice == 0) database.gc();
    if (choice == 1) {
      const std::string message = std::to_string(random());
      database.import(Import({.files = {folder / "../a.txt", folder / "../b.txt"},
                              .replace = true,
                              .write = {"imports", message}}));
    }
    say_line(pay(database, random).id.to_string());
  }
});

/// ThreadSanitizer cannot see how oneTBB hands out tasks, so each thread does its own.
std::jthread start_thread(std::function<void()> work) {
  return std::jthread([work = std::move(work)] { storage::ThreadPool(1).run(work); });
}

TEST(Threads, ReadStableSnapshotsWhileOthersWrite) {
  const Scratch scratch;
  Database shared = create_ledger(scratch / "db");
  {
    std::vector<std::jthread> threads;
    for (unsigned i = 0; i < 3; ++i) {
      threads.push_back(start_thread([&, i] {
        Database own = Database::open(scratch / "db");
        pay_and_collect(i == 0 ? own : shared, i);
      }));
      threads.push_back(
          start_thread([&] { keep_reading(scratch / "db", std::int64_t{3} * kPaymentsEach); }));
    }
  }
  EXPECT_EQ(audit(shared.snapshot()), 3 * kPaymentsEach);
  EXPECT_EQ(shared.verify().versions, 3 * kPaymentsEach + 1);
}

TEST(Threads, ShareOneSnapshotAndOneDiff) {
  const Scratch scratch;
  Database database = create_ledger(scratch / "db");
  pay_and_collect(database, 1);
  const Snapshot snapshot = Database::open(scratch / "db").snapshot();
  const Diff changes = diff(database.snapshot("HEAD~10"), snapshot);
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int i = 0; i < 4; ++i) {
    threads.emplace_back([&] {
      EXPECT_EQ(audit(snapshot), kPaymentsEach);
      int edges = 0;
      for (const Change& row : changes) edges += row.target.has_value();
      EXPECT_EQ(edges, 10);
    });
  }
}

TEST(Processes, ReadStableSnapshotsWhileOthersWrite) {
  const Scratch scratch;
  create_ledger(scratch / "db");
  std::deque<Worker> workers;
  for (const std::string& role : {kPayer, kPayer, kPayer, kAuditor, kAuditor})
    workers.emplace_back(role, scratch / "db");
  for (Worker& worker : workers) ASSERT_TRUE(worker.finish());
  EXPECT_EQ(audit(Database::open(scratch / "db").snapshot()), 3 * kPaymentsEach);
  EXPECT_EQ(Database::open(scratch / "db").verify().versions, 3 * kPaymentsEach + 1);
}

class KillTest : public ::testing::TestWithParam<unsigned> {};

TEST_P(KillTest, EveryCommitThatReturnedIsThere) {
  const Scratch scratch;
  scratch.write("a.txt", "1 2\n");
  scratch.write("b.txt", "3 4\n");
  // With a handle open here, LMDB's lock file outlives each victim, along with the locks it held.
  std::optional<Database> bystander = create_ledger(scratch / "db");
  bystander->create_branch("imports");
  if (GetParam() % 2 == 0) bystander.reset();

  std::mt19937 random(GetParam());
  std::int64_t payments = 0;
  for (int kill = 0; kill < 20; ++kill) {
    Worker victim(kVictim, scratch / "db");
    ASSERT_EQ(victim.read_line(), "started");
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 20'000));
    ASSERT_TRUE(victim.kill());

    Database database = bystander ? *bystander : Database::open(scratch / "db");
    std::set<std::string> stored;
    for (const Version& version : database.log()) stored.insert(version.id.to_string());
    for (auto id = victim.read_line(); id; id = victim.read_line(), ++payments)
      ASSERT_TRUE(stored.contains(*id));
    database.verify();
    EXPECT_EQ(database.log("imports").size() % 2, 1);  // Each import makes two versions, or none.
    pay(database, random);
    const std::int64_t found = audit(database.snapshot());
    ASSERT_TRUE(found == payments + 1 || found == payments + 2);
    payments = found;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, KillTest, ::testing::Range(0U, 16U));

}  // namespace
}  // namespace varve::testing
