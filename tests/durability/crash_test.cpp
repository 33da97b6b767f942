// A fault at every write, sync, rename and removal of each kind of write.
#include <gtest/gtest.h>
#include <set>
#include "tests/support/faulty_disk.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

namespace fs = std::filesystem;

constexpr Timestamp kNoon{1'000'000'000};

/// Doing it twice is the same as doing it once, so that it can be tried again after a fault.
struct Operation {
  std::string name;
  void (*run)(Database& database, const Scratch& scratch);
};

void commit_once(Database& database, const std::string& key) {
  if (database.snapshot().vertex(key)) return;
  Transaction transaction = database.begin();
  transaction.add_edge(key, 1, {{"note", key}});
  std::move(transaction).commit("edit", {"ann", kNoon});
}

const std::vector<Operation> kOperations = {
    {"SmallCommit", [](Database& database, const Scratch&) { commit_once(database, "new"); }},
    {"LargeCommit",
     [](Database& database, const Scratch&) { commit_once(database, std::string(50'000, 'n')); }},
    {"Import",
     [](Database& database, const Scratch& scratch) {
       std::string rows;
       for (int i = 0; i < 1500; ++i)
         rows += std::to_string(i) + " v" + std::to_string(i * 7) + ' ' +
                 std::to_string(kNoon.seconds + i * std::int64_t{200}) + '\n';
       database.import(Import({.files = {scratch.write("rows.txt", rows)},
                               .time_column = "3",
                               .every = "1d",

                               .write = {.author = "ann"}}));
     }},
    {"Gc", [](Database& database, const Scratch&) { database.gc({.drop_before = kNoon}); }},
    {"Reset", [](Database& database, const Scratch&) { database.reset("first"); }}};

class CrashTest : public ::testing::TestWithParam<Operation> {
 protected:
  CrashTest() {
    fs::create_directory(disk_);
    {
      Database database = Database::create(disk_ / "db");
      database.generate({.scale = 6, .versions = 3});
      database.create_tag("first", "HEAD~2");
      commit_once(database, std::string(40'000, 'k'));
    }
    start_ = FaultyDisk(disk_).after_power_cut(0);
    before_ = state_of(disk_);
    FaultyDisk disk(disk_);
    disk.before_change = [&] { return ++changes_, 0; };
    operate(disk_);
    after_ = state_of(disk_);
    EXPECT_NE(before_, after_);
    EXPECT_GE(changes_, 3);
  }

  /// Every version's id, once the whole database has been checked against them.
  static std::string state_of(const fs::path& disk) {
    const Database database = Database::open(disk / "db");
    std::string state = std::to_string(database.verify().versions);
    for (const Version& version : database.log_all_refs()) state += ' ' + version.id.to_string();
    return state;
  }

  void operate(const fs::path& disk) const {
    Database database = Database::open(disk / "db");
    GetParam().run(database, scratch_);
  }

  /// Each image holds all of the operation or none of it, and takes it again without repair.
  void expect_whole(const std::set<DiskImage>& images) const {
    for (const DiskImage& image : images) {
      restore(image, spare_);
      const FaultyDisk no_waiting(spare_);
      const std::string state = state_of(spare_);
      ASSERT_TRUE(state == before_ || state == after_) << state;
      operate(spare_);
      ASSERT_EQ(state_of(spare_), after_);
    }
  }

  void expect_done(const DiskImage& image) const {
    restore(image, spare_);
    EXPECT_EQ(state_of(spare_), after_);
  }

  Scratch scratch_;
  fs::path disk_ = scratch_ / "disk";
  fs::path spare_ = scratch_ / "spare";
  DiskImage start_;
  std::string before_;
  std::string after_;
  int changes_ = 0;
};

TEST_P(CrashTest, APowerCutLeavesAllOrNothing) {
  restore(start_, disk_);
  std::set<DiskImage> images;
  DiskImage at_return;
  {
    FaultyDisk disk(disk_);
    disk.before_change = [&] {
      for (const double survival : {0.0, 0.5, 0.5, 1.0})
        images.insert(disk.after_power_cut(survival));
      return 0;
    };
    operate(disk_);
    at_return = disk.after_power_cut(0);
  }
  expect_done(at_return);
  expect_whole(images);
}

// The first crash is a kill, so what it left unsynced is still at risk in the second.
TEST_P(CrashTest, SoDoesASecondCrashAfterRecovery) {
  std::mt19937 random(1);
  for (int last = 0; last < changes_; ++last) {
    SCOPED_TRACE(last);
    restore(start_, disk_);
    std::set<DiskImage> images;
    DiskImage at_return;
    VersionId acknowledged;
    {
      FaultyDisk disk(disk_);
      disk.before_change = [left = last]() mutable { return left-- > 0 ? 0 : EIO; };
      try {
        operate(disk_);
      } catch (const Error& error) {
        EXPECT_EQ(error.kind(), ErrorKind::io) << error.what();
      }
      disk.before_change = [&] {
        if (random() % changes_ < 2) images.insert(disk.after_power_cut(0.5));
        return 0;
      };
      operate(disk_);
      disk.before_change = [] { return 0; };
      acknowledged = Database::open(disk_ / "db").begin().commit("later").version().id;
      at_return = disk.after_power_cut(0);
    }
    expect_whole(images);
    restore(at_return, spare_);
    EXPECT_NE(state_of(spare_).find(acknowledged.to_string()), std::string::npos);
  }
}

TEST_P(CrashTest, AFullDiskIsNamedAndTheHandleGoesOn) {
  int failures = 0;
  for (int failing = 0; failing < changes_; ++failing) {
    SCOPED_TRACE(failing);
    restore(start_, disk_);
    FaultyDisk disk(disk_);
    Database database = Database::open(disk_ / "db");
    disk.before_change = [left = failing]() mutable { return left-- == 0 ? ENOSPC : 0; };
    try {
      GetParam().run(database, scratch_);
      EXPECT_EQ(state_of(disk_), after_);  // Only a clean-up failed.
    } catch (const Error& error) {
      ++failures;
      EXPECT_NE(std::string(error.what()).find("No space left"), std::string::npos) << error.what();
      const std::string state = state_of(disk_);
      EXPECT_TRUE(state == before_ || state == after_);
    }
    GetParam().run(database, scratch_);
    EXPECT_EQ(state_of(disk_), after_);
    expect_done(disk.after_power_cut(0));
  }
  EXPECT_GE(failures, 3);
}

INSTANTIATE_TEST_SUITE_P(Writes, CrashTest, ::testing::ValuesIn(kOperations),
                         [](const auto& test) { return test.param.name; });

TEST(Crash, DuringCreationLeavesADatabaseOrRoomForOne) {
  const Scratch scratch;
  fs::create_directory(scratch / "disk");
  std::set<DiskImage> images;
  {
    FaultyDisk disk(scratch / "disk");
    disk.before_change = [&] {
      for (const double survival : {0.0, 0.5, 0.5, 1.0})
        images.insert(disk.after_power_cut(survival));
      return 0;
    };
    Database::create(scratch / "disk/a/db");
    restore(disk.after_power_cut(0), scratch / "spare");
    EXPECT_TRUE(Database::exists(scratch / "spare/a/db"));
  }
  for (const DiskImage& image : images) {
    restore(image, scratch / "spare");
    const fs::path folder = scratch / "spare/a/db";
    Database database =
        Database::exists(folder) ? Database::open(folder) : Database::create(folder);
    database.begin().commit("first");
    EXPECT_EQ(database.verify().versions, 1);
  }
}

}  // namespace
}  // namespace varve::testing
