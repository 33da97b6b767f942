// Folders that are no database, a newer one, or a damaged one.
#include <gtest/gtest.h>

#include <thread>

#include "storage/store.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

namespace fs = std::filesystem;

class FolderTest : public ::testing::Test {
 protected:
  FolderTest() { Database::create(folder_).generate({.scale = 10, .versions = 3}); }

  void read_all() const { Model::of(Database::open(folder_).snapshot()); }

  Scratch scratch_;
  fs::path folder_ = scratch_ / "db";
  std::string segment_ = "db/segments/0000000001.seg";
};

TEST_F(FolderTest, OthersAreNamedAndLeftAlone) {
  fs::create_directory(scratch_ / "photos");
  scratch_.write("photos/cat.jpg", "meow");
  expect_error(ErrorKind::not_found, "photos' is not a Varve database",
               [&] { Database::open(scratch_ / "photos"); });
  expect_error(ErrorKind::already_exists, "photos", [&] { Database::create(scratch_ / "photos"); });
  expect_error(ErrorKind::not_found, "nowhere", [&] { Database::open(scratch_ / "nowhere"); });
  expect_error(ErrorKind::already_exists, "already", [&] { Database::create(folder_); });
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch_ / "photos"), {}), 1);
}

TEST_F(FolderTest, ANewerFormatIsRefusedAndLeftAlone) {
  storage::CatalogBatch newer;
  newer.put(storage::Table::meta, "identity", "\x02 and whatever format 2 keeps here");
  storage::Catalog(folder_ / "catalog").write(newer);
  const std::string before = read_file(folder_ / "catalog");
  expect_error(ErrorKind::unsupported, "is in format 2", [&] { Database::open(folder_); });
  EXPECT_EQ(read_file(folder_ / "catalog"), before);
}

TEST_F(FolderTest, ADamagedSegmentIsAnError) {
  const std::string whole = read_file(scratch_ / segment_);
  std::string flipped = whole;
  flipped[flipped.size() / 4] ^= 1;
  scratch_.write(segment_, flipped);
  expect_error(ErrorKind::corrupt, "fails its checksum", [&] { read_all(); });
  expect_error(ErrorKind::corrupt, "fails its checksum", [&] {
    Database::open(folder_).run(Wcc{}, "HEAD", [](const auto&, const auto&) {});
  });

  scratch_.write(segment_, whole.substr(0, whole.size() / 2));
  expect_error(ErrorKind::corrupt, "bytes instead of", [&] { read_all(); });

  Database::create(scratch_ / "twin").generate({.scale = 10, .versions = 3});
  scratch_.write(segment_, read_file(scratch_ / "twin/segments/0000000001.seg"));
  expect_error(ErrorKind::corrupt, "another database", [&] { read_all(); });

  fs::remove(scratch_ / segment_);
  expect_error(ErrorKind::corrupt, "is missing", [&] { read_all(); });
}

TEST_F(FolderTest, ADamagedCatalogueIsAnError) {
  std::string bytes = read_file(folder_ / "catalog");
  bytes[bytes.find("Generated version 3")] = 'g';
  scratch_.write("db/catalog", bytes);
  expect_error(ErrorKind::corrupt, "fails its checksum", [&] { read_all(); });
  fs::resize_file(folder_ / "catalog", bytes.size() / 2);
  expect_error(ErrorKind::corrupt, "cut short", [&] { read_all(); });
  fs::resize_file(folder_ / "catalog", 0);
  expect_error(ErrorKind::corrupt, "is empty", [&] { read_all(); });
  fs::remove(folder_ / "catalog");
  expect_error(ErrorKind::corrupt, "is missing", [&] { read_all(); });
}

TEST_F(FolderTest, WritersOnSeveralHandlesTakeTurns) {
  const std::uint64_t before = Database::open(folder_).version().edge_count;
  std::vector<std::thread> writers;
  for (const char* name : {"first", "second", "third"}) {
    writers.emplace_back([&, name] {
      Database database = Database::open(folder_);
      for (int done = 0; done < 20;) {
        try {
          Transaction transaction = database.begin();
          transaction.add_edge(name, done);
          std::move(transaction).commit(name);
          ++done;
        } catch (const Error& error) {
          ASSERT_EQ(error.kind(), ErrorKind::conflict) << error.what();
        }
      }
    });
  }
  for (std::thread& writer : writers) writer.join();
  EXPECT_EQ(Model::of(Database::open(folder_).snapshot()).edges.size(), before + 60);
}

TEST(Catalog, GrowsPastItsFirstMap) {
  const Scratch scratch;
  Transaction transaction = Database::create(scratch / "db").begin();
  std::move(transaction).commit(std::string(std::size_t{40} << 20, 'm'));
  EXPECT_EQ(Database::open(scratch / "db").version().message.size(), 40 << 20);
}

}  // namespace
}  // namespace varve::testing
