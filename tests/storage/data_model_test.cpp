#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

TEST(Key, OnlyCanonicalSpellingsAreIntegers) {
  EXPECT_EQ(Key("7"), Key(7));
  EXPECT_EQ(Key("0"), Key(0));
  EXPECT_EQ(Key("-9223372036854775808"), Key(INT64_MIN));
  EXPECT_EQ(Key("9223372036854775807"), Key(INT64_MAX));
  EXPECT_EQ(Key(UINT64_MAX), Key("18446744073709551615"));
  for (const char* text : {"007", "+7", "7.0", "-0", "-", " 7", "9223372036854775808",
                           "-9223372036854775809", "18446744073709551615"}) {
    ASSERT_FALSE(Key(text).is_integer()) << text;
    EXPECT_EQ(Key(text).text(), text);
  }
}

TEST(Key, IntegersOrderBeforeTextAndTextByBytes) {
  const std::vector<Key> keys = {INT64_MIN, -1, 2, 10, INT64_MAX, "007", "Z", "a", "é"};
  const Scratch scratch;
  Transaction transaction = Database::create(scratch / "db").begin();
  for (const Key& key : keys) transaction.add_edge("hub", key);
  EXPECT_TRUE(std::ranges::is_sorted(keys));
  EXPECT_EQ(std::move(transaction).commit("keys").neighbors("hub"), keys);
}

TEST(Value, EqualWhenTypeAndBitsAre) {
  const std::vector<Value> distinct = {
      {}, "", 0, 0.0, -0.0, false, "0", Timestamp{}, Value::List{}, Value::List{0}, std::nan("")};
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    for (std::size_t j = 0; j < distinct.size(); ++j)
      EXPECT_EQ(distinct[i] == distinct[j], i == j) << i << ' ' << j;
  }
  EXPECT_EQ(Value(std::nan("1")), Value(-std::nan("2")));
  expect_error(ErrorKind::invalid_argument, "is text", [] { Value("7").integer(); });
  expect_error(ErrorKind::bad_input, "18446744073709551615", [] { return Value(UINT64_MAX); });
}

TEST(Value, PrintsSoThatItReadsBack) {
  EXPECT_EQ(Value(0.1).to_string(), "0.1");
  EXPECT_EQ(Value(3.0).to_string(), "3.0");
  EXPECT_EQ(Value(1e300).to_string(), "1e+300");
  EXPECT_EQ(Value(Value::List{1, "a\"\n", true, -HUGE_VAL}).to_string(),
            R"([1,"a\"\n",true,"-Infinity"])");
}

TEST(Timestamp, ReadsAndWritesIso8601) {
  EXPECT_EQ(Timestamp::parse("2004-04-16"), Timestamp{1'082'073'600});
  EXPECT_EQ(Timestamp::parse("2004-04-16 02:30+02:30"), Timestamp{1'082'073'600});
  EXPECT_EQ(Timestamp::parse("1969-12-31T23:59:59.25Z"), (Timestamp{-1, 250'000'000}));
  for (const char* bad : {"", "2004", "2003-02-29", "2004-04-16T24:00", "2004-04-16T",
                          "2004-04-16T10:00x", "16/04/2004"}) {
    EXPECT_EQ(Timestamp::parse(bad), std::nullopt) << bad;
  }
  EXPECT_EQ((Timestamp{-1, 250'000'000}).to_string(), "1969-12-31T23:59:59.250Z");
  EXPECT_EQ(Timestamp{INT64_MAX}.to_string(), "292277026596-12-04T15:30:07Z");
  for (const std::int64_t far : {INT64_MIN, -62'167'219'201, 253'402'300'800, INT64_MAX})
    EXPECT_EQ(Timestamp::parse(Timestamp{far}.to_string()), Timestamp{far});
  EXPECT_EQ(Timestamp::parse("292277026596-12-04T15:30:08Z"), std::nullopt);
  EXPECT_EQ(Timestamp::parse("12345-01-01"), std::nullopt);
}

class TransactionTest : public ::testing::Test {
 protected:
  Snapshot commit(const CommitOptions& options = {}) {
    return database_.begin().commit("empty", options);
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db");
};

TEST_F(TransactionTest, RefusesWhatTheModelLacksAndStaysUsable) {
  Transaction transaction = database_.begin();
  expect_error(ErrorKind::bad_input, "key is empty", [&] { transaction.add_edge(1, ""); });
  expect_error(ErrorKind::bad_input, "UTF-8", [&] { transaction.add_vertex("\xff"); });
  expect_error(ErrorKind::bad_input, "label is empty", [&] { transaction.add_vertex(1, {""}); });
  expect_error(ErrorKind::bad_input, "reserved", [&] {
    transaction.add_edge(1, 2, {{":label", 1}});
  });
  expect_error(ErrorKind::bad_input, "holds a list", [&] {
    transaction.add_edge(1, 2, {{"p", Value::List{1, Value::List{}}}});
  });
  expect_error(ErrorKind::bad_input, "nanoseconds", [&] {
    transaction.add_edge(1, 2, {{"p", Timestamp{0, -1}}});
  });
  EXPECT_EQ(std::move(transaction).commit("nothing").version().vertex_count, 0);
}

TEST_F(TransactionTest, KeysMayBeLongAndMany) {
  const std::string long_key(7'000, 'k');
  for (int round = 0; round < 6; ++round) {
    Transaction transaction = database_.begin();
    for (int i = 0; i < 900; ++i)
      transaction.add_edge(long_key + std::to_string(round), round * 900 + i);
    std::move(transaction).commit("more keys");
  }
  const Snapshot snapshot = Database::open(scratch_ / "db").snapshot();
  for (int i = 0; i < 5400; i += 97)
    EXPECT_EQ(snapshot.neighbors(i, Direction::in),
              std::vector<Key>{long_key + std::to_string(i / 900)});
}

TEST_F(TransactionTest, AMovedBranchIsAConflictAndNoLostUpdate) {
  Transaction slow = database_.begin();
  slow.add_edge("a", "b");
  const VersionId first = commit().version().id;
  expect_error(ErrorKind::conflict, "has moved", [&] { std::move(slow).commit("late"); });
  EXPECT_EQ(database_.version().id, first);
}

TEST_F(TransactionTest, ADatedHistoryKeepsItsDates) {
  commit({.time = Timestamp{1000}});
  EXPECT_EQ(commit().version().time, Timestamp{1000});
  expect_error(ErrorKind::conflict, "is before", [&] { commit({.time = Timestamp{999}}); });
}

TEST_F(TransactionTest, AnUndatedHistoryFollowsTheClock) {
  const Timestamp started = Timestamp::now();
  EXPECT_GE(commit().version().time, started);
}

TEST_F(TransactionTest, TheSameCommitOnTwoBranchesIsOneVersion) {
  commit({.time = Timestamp{0}});
  database_.create_branch("twin");
  const VersionId id = commit().version().id;
  EXPECT_EQ(database_.begin("twin").commit("empty").version().id, id);
  EXPECT_EQ(database_.status().versions, 2);
  EXPECT_EQ(database_.branches().at("twin"), id);
}

TEST_F(TransactionTest, DirectednessIsPartOfTheFingerprint) {
  const Snapshot undirected =
      Database::create(scratch_ / "other", {.directed = false}).begin().commit("empty");
  EXPECT_NE(commit().version().fingerprint, undirected.version().fingerprint);
  expect_error(ErrorKind::invalid_argument, "the other is not",
               [&] { diff(undirected, database_.snapshot()); });
}

}  // namespace
}  // namespace varve::testing
