// Folders that are no database, a newer one, or a damaged one.
#include <gtest/gtest.h>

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
  std::string catalog_ = "db/generation-1/catalog";
  std::string segment_ = "db/generation-1/0000000008.seg";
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
  storage::ByteWriter newer;
  newer.text("Varve").number(2).text("whatever format 2 keeps here");
  scratch_.write("db/current", newer.raw(storage::hash64(newer.bytes())).take());
  const std::string before = read_file(scratch_ / catalog_);
  expect_error(ErrorKind::unsupported, "is in format 2", [&] { Database::open(folder_); });
  EXPECT_EQ(read_file(scratch_ / catalog_), before);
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
  scratch_.write(segment_, read_file(scratch_ / "twin/generation-1/0000000008.seg"));
  expect_error(ErrorKind::corrupt, "another database", [&] { read_all(); });

  fs::remove(scratch_ / segment_);
  expect_error(ErrorKind::corrupt, "is missing", [&] { read_all(); });
}

TEST_F(FolderTest, ADamagedCatalogueIsAnError) {
  std::string bytes = read_file(scratch_ / catalog_);
  bytes[bytes.find("Generated version 3")] = 'g';
  scratch_.write(catalog_, bytes);
  expect_error(ErrorKind::corrupt, "fails its checksum", [&] { read_all(); });
  fs::resize_file(scratch_ / catalog_, bytes.size() / 2);
  expect_error(ErrorKind::corrupt, "cut short", [&] { read_all(); });
  fs::resize_file(scratch_ / catalog_, 0);
  expect_error(ErrorKind::corrupt, "is empty", [&] { read_all(); });
  fs::remove(scratch_ / catalog_);
  expect_error(ErrorKind::corrupt, "is missing", [&] { read_all(); });
}

}  // namespace
}  // namespace varve::testing
