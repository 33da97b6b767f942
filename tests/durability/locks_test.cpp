// What LMDB and POSIX locks get wrong, or leave to their user.
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <fstream>
#include <thread>
#include "storage/folder.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/ledger.h"
#include "tests/support/scratch.h"
#include "tests/support/worker.h"

namespace varve::testing {
namespace {

constexpr std::size_t kBeyondTheFirstMap = std::size_t{40} << 20;

const std::string kGrower = register_role("grower", [](const std::filesystem::path& folder) {
  Database::open(folder).begin().commit(std::string(kBeyondTheFirstMap, 'm'));
});

const std::string kChurner = register_role("churner", [](const std::filesystem::path& folder) {
  Database database = Database::open(folder);
  for (int i = 0; i < 30; ++i) database.checkout_new_branch("branch" + std::to_string(i));
});

const std::string kStuckReader =
    register_role("stuck-reader", [](const std::filesystem::path& folder) {
      storage::Folder(folder).current()->catalog().read([](const auto&) {
        say_line("reading");
        ::pause();
      });
    });

const std::string kStuckWriter =
    register_role("stuck-writer", [](const std::filesystem::path& folder) {
      const storage::WriteTurn turn = storage::Folder(folder).write();
      say_line("writing");
      ::pause();
    });

class LocksTest : public ::testing::Test {
 protected:
  Scratch scratch_;
  std::filesystem::path folder_ = scratch_ / "db";
  std::optional<Database> database_ = create_ledger(folder_);
  std::mt19937 random_{1};
};

TEST_F(LocksTest, AnotherProcessMayOutgrowOurMap) {
  ASSERT_TRUE(Worker(kGrower, folder_).finish());
  EXPECT_EQ(database_->version().message.size(), kBeyondTheFirstMap);
}

TEST_F(LocksTest, AReadHoldsThroughASecondOpeningAndACopyOfTheFolder) {
  const auto store = storage::Folder(folder_).current();
  std::filesystem::create_directory_symlink(folder_, scratch_ / "link");
  store->catalog().read([&](const storage::Catalog::Reader& reader) {
    const std::string head(reader.get(storage::Table::meta, "HEAD", "HEAD"));
    std::jthread([&] { Database::open(scratch_ / "link").status(); }).join();
    std::filesystem::copy(folder_, scratch_ / "copy", std::filesystem::copy_options::recursive);
    ASSERT_TRUE(Worker(kChurner, folder_).finish());
    EXPECT_EQ(reader.get(storage::Table::meta, "HEAD", "HEAD"), head);
  });
  EXPECT_EQ(database_->status().branch, "branch29");
}

TEST_F(LocksTest, AKilledReaderDoesNotMakeTheCatalogueGrow) {
  Worker reader(kStuckReader, folder_);
  ASSERT_EQ(reader.read_line(), "reading");
  ASSERT_TRUE(reader.kill());
  for (int i = 0; i < 200; ++i) database_->begin().commit("nothing");
  // Each commit rewrites some eight pages, which a reader's slot would hold back.
  EXPECT_LT(std::filesystem::file_size(folder_ / "generation-1/catalog"), 200 * 4096);
}

TEST_F(LocksTest, AWriterHoldsUpNoReaderAndItsTurnEndsWithIt) {
  Worker writer(kStuckWriter, folder_);
  ASSERT_EQ(writer.read_line(), "writing");
  EXPECT_EQ(Database::open(folder_).verify().versions, 1);
  ASSERT_TRUE(writer.kill());
  pay(*database_, random_);
  EXPECT_EQ(audit(database_->snapshot()), 1);
}

TEST_F(LocksTest, ATransactionMayEndOnAnotherThreadAndCallbacksMayRead) {
  Transaction transaction = database_->begin();
  std::jthread([&] { std::move(transaction).commit("elsewhere"); }).join();
  database_->run(Wcc{}, "::HEAD", [&](const Version&, const Result&) {
    database_->run(Wcc{}, "HEAD", [&](const Version&, const Result&) { pay(*database_, random_); });
  });
  EXPECT_EQ(audit(database_->snapshot()), 2);
}

TEST_F(LocksTest, AForkedChildMustOpenAgainAndDoesNoHarm) {
  const pid_t child = ::fork();
  if (child == 0) {
    expect_error(ErrorKind::invalid_argument, "forked", [&] { database_->status(); });
    database_.reset();
    Database::open(folder_).create_tag("from-the-child");
    ::_exit(HasFailure() ? 1 : 0);
  }
  int status = -1;
  ::waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  pay(*database_, random_);
  EXPECT_EQ(database_->tags().size(), 1);
}

TEST_F(LocksTest, ReadOnlyMediaAndNetworkMountsAreReadAndNotWritten) {
  pay(*database_, random_);
  database_.reset();
  for (const bool network : {false, true}) {
    FaultyDisk disk(folder_);
    (network ? disk.on_network : disk.read_only) = true;
    disk.before_change = [] { return ADD_FAILURE() << "it wrote", EIO; };
    Database database = Database::open(folder_);
    EXPECT_EQ(audit(database.snapshot()), 1);
    database.verify();
    expect_error(ErrorKind::io, network ? "network file system" : "Read-only",
                 [&] { database.create_tag("t"); });
  }
}

TEST_F(LocksTest, APrivateCopyFollowsTheWriters) {
  database_.reset();
  FaultyDisk disk(folder_);
  disk.read_only = true;
  const Database database = Database::open(folder_);
  const Snapshot before = database.snapshot();
  ASSERT_TRUE(Worker(kChurner, folder_).finish());
  EXPECT_EQ(database.branches().size(), 31);
  EXPECT_EQ(audit(before), 0);
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // They reserve terabytes.
TEST_F(LocksTest, AMapThatCannotGrowIsAnErrorAndNotTheEnd) {
  ASSERT_TRUE(Worker(kGrower, folder_).finish());
  rlimit before = {};
  ::getrlimit(RLIMIT_AS, &before);
  rlimit capped = before;
  std::ifstream("/proc/self/statm") >> capped.rlim_cur;
  capped.rlim_cur = capped.rlim_cur * ::getpagesize() + (4 << 20);
  ::setrlimit(RLIMIT_AS, &capped);
  for (int i = 0; i < 2; ++i)
    expect_error(ErrorKind::io, "Cannot allocate memory", [&] { database_->tags(); });
  ::setrlimit(RLIMIT_AS, &before);
  EXPECT_EQ(database_->status().versions, 2);
}
#endif

}  // namespace
}  // namespace varve::testing
