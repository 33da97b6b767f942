#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

/// main has the versions "0" to "99", two a day from 1970-01-02. "side" adds "s" to "40".
class RevisionsTest : public ::testing::Test {
 protected:
  RevisionsTest() {
    for (std::int64_t i = 0; i < 100; ++i)
      database_.begin().commit(std::to_string(i), {.time = Timestamp{(1 + i / 2) * 86'400}});
    database_.create_branch("side", "HEAD~59");
    database_.begin("side").commit("s");
  }

  std::string at(const std::string& revision) const { return database_.version(revision).message; }

  std::string over(const std::string& range) const {
    std::string messages;
    database_.run(Degree{}, range, [&](const Version& version, const Result&) {
      messages += version.message + " ";
    });
    return messages;
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db");
};

TEST_F(RevisionsTest, NamesStepsAndTimes) {
  for (int back = 0; back < 100; ++back)
    EXPECT_EQ(at("main~" + std::to_string(back)), std::to_string(99 - back));
  for (std::int64_t day = 1; day <= 50; ++day) {
    EXPECT_EQ(at("HEAD@{" + Timestamp{day * 86'400}.to_string() + "}"),
              std::to_string(2 * day - 1));
  }
  EXPECT_EQ(at("side^~^1^0"), "38");
  EXPECT_EQ(at("@{1970-01-03T23:59:59,5}~1"), "2");
  EXPECT_EQ(at("side@{2030-01-01}"), "s");
  EXPECT_EQ(at(database_.version("HEAD~5").id.to_string().substr(0, 9) + "~1"), "93");
}

TEST_F(RevisionsTest, RangesAndLists) {
  EXPECT_EQ(over("HEAD~2::HEAD"), "97 98 99 ");
  EXPECT_EQ(over("HEAD~2.."), "98 99 ");
  EXPECT_EQ(over("HEAD..HEAD"), "");
  EXPECT_EQ(over("::main@{1970-01-02T12:00:00}"), "0 1 ");
  EXPECT_EQ(over("side,main,main~60::side"), "s 99 39 40 s ");
  EXPECT_EQ(database_.log("side").size(), 42);
  EXPECT_EQ(database_.log("HEAD~9::HEAD", 3).back().message, "97");
}

TEST_F(RevisionsTest, ErrorsNameTheRevision) {
  for (const std::string revision :
       {"mian", "HEAD~100", "HEAD~99999999999999999999999", "HEAD^2", "main@{1970-01-01}", "abc"}) {
    expect_error(ErrorKind::not_found, revision, [&] { at(revision); });
  }
  for (const std::string revision :
       {"~1", "HEAD~x", "HEAD@{3}", "HEAD@{1970-01-05", "HEAD~1::HEAD"}) {
    expect_error(ErrorKind::invalid_argument, revision, [&] { at(revision); });
  }
  expect_error(ErrorKind::not_found, "not on the line", [&] { over("side::main"); });
  expect_error(ErrorKind::not_found, "not on the line", [&] { over("HEAD..HEAD~1"); });
  for (const std::string range : {"main,", "..main", "side...main"})
    expect_error(ErrorKind::invalid_argument, range, [&] { over(range); });
}

TEST_F(RevisionsTest, WritesNeedABranch) {
  database_.checkout("HEAD~3");
  EXPECT_EQ(at("HEAD"), "96");
  expect_error(ErrorKind::conflict, "not on a branch", [&] { database_.begin(); });
  expect_error(ErrorKind::not_found, "sdie", [&] { database_.begin("sdie"); });
  expect_error(ErrorKind::already_exists, "side", [&] { database_.checkout_new_branch("side"); });
  for (const char* name : {"HEAD", "a b", "a..b", "a,b", "-a", "a~1", "a\x1b"}) {
    expect_error(ErrorKind::invalid_argument, "cannot name",
                 [&] { database_.create_branch(name); });
  }
  database_.checkout_new_branch("fix/one");
  database_.begin().commit("f");
  EXPECT_EQ(at("fix/one~1") + at("main"), "9699");
}

TEST(Revisions, AnAmbiguousPrefixIsAnError) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.scale = 2, .versions = 2000});
  std::map<std::string, int> prefixes;
  for (const Version& version : database.log()) ++prefixes[version.id.to_string().substr(0, 4)];
  const auto shared =
      std::ranges::find_if(prefixes, [](const auto& prefix) { return prefix.second > 1; });
  ASSERT_NE(shared, prefixes.end());
  expect_error(ErrorKind::not_found, "versions have an id",
               [&] { database.version(shared->first); });
}

}  // namespace
}  // namespace varve::testing
