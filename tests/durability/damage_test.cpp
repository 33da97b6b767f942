// Damage to the files that carry our own checksums. The command's tests damage LMDB's pages, where
// a fault would end this process.
#include <gtest/gtest.h>
#include <fstream>
#include "storage/folder.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

void flip_bit(const std::filesystem::path& file, std::size_t at) {
  std::fstream bytes(file, std::ios::in | std::ios::out | std::ios::binary);
  const int held = bytes.seekg(static_cast<std::streamoff>(at)).get();
  bytes.seekp(static_cast<std::streamoff>(at)).put(static_cast<char>(held ^ (1 << at % 8)));
}

TEST(Damage, VerifyFindsEveryFlippedBitAndReadsNeverMislead) {
  const Scratch scratch;
  const auto folder = scratch / "db";
  Database::create(folder).generate({.scale = 9, .versions = 3});
  const auto answer = [&] {
    return Database::open(folder).snapshot().neighbors(7, Direction::both);
  };
  const auto good = answer();
  for (const auto& file : {folder / "current", folder / "generation-1/0000000008.seg"}) {
    const std::size_t size = std::filesystem::file_size(file);
    for (std::size_t at = 0; at < size; at += at < 200 || at + 400 > size ? 1 : 101) {
      flip_bit(file, at);
      expect_error(ErrorKind::corrupt, file.filename(), [&] { Database::open(folder).verify(); });
      try {
        ASSERT_EQ(answer(), good) << file << at;
      } catch (const Error& error) {
        ASSERT_EQ(error.kind(), ErrorKind::corrupt) << error.what();
      }
      flip_bit(file, at);
    }
  }
  EXPECT_EQ(Database::open(folder).verify().versions, 3);
}

// As a bug in a writer would leave it: every checksum holds.
TEST(Damage, VerifyRecomputesFingerprintsFromTheStoredGraph) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.scale = 6, .versions = 3, .change = 0.05});
  const auto store = storage::Folder(scratch / "db").current();
  storage::VersionRecord record = store->version(3);
  record.delta = store->version(2).delta;
  storage::CatalogBatch wrong;
  wrong.put(storage::Table::log, storage::version_key(3), record.encode());
  store->catalog().write(wrong);
  expect_error(ErrorKind::corrupt, "does not match its fingerprint", [&] { database.verify(); });
  expect_error(ErrorKind::corrupt, "does not match its fingerprint", [&] { database.gc(); });
}

TEST(Damage, ForeignAndMissingFilesAreNamed) {
  const Scratch scratch;
  for (const char* name : {"db", "twin"}) Database::create(scratch / name).generate({.scale = 9});
  for (const std::string file :
       {"current", "generation-1/catalog", "generation-1/0000000008.seg"}) {
    const std::string whole = read_file(scratch / ("db/" + file));
    const auto expect_named = [&] {
      expect_error(ErrorKind::corrupt, std::filesystem::path(file).filename(),
                   [&] { Model::of(Database::open(scratch / "db").snapshot()); });
    };
    for (const std::string& bytes :
         {read_file(scratch / ("twin/" + file)), std::string(whole.size(), 'x'),
          std::string(whole.size(), '\0'), whole.substr(0, whole.size() / 2), std::string()}) {
      scratch.write("db/" + file, bytes);
      expect_named();
    }
    std::filesystem::remove(scratch / ("db/" + file));
    expect_named();
    scratch.write("db/" + file, whole);
  }
}

}  // namespace
}  // namespace varve::testing
