#include <gtest/gtest.h>
#include <algorithm>
#include <bit>
#include <utility>
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

TEST(Bisect, FindsOneOfTheChangesThatAScanFindsInFewRuns) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  RandomEdits random(3, {.vertices = 60, .most_edits = 3});
  make_history(database, random, 200);
  for (int i = 0; i < 20; ++i) {
    const Key key = random.key();
    const auto degree = [&](const Result& result) { return result.find(key).value_or(Value()); };
    std::vector<Value> answers;
    std::vector<VersionId> expected;
    database.run(Degree{}, "::main", [&](const Version& version, const Result& result) {
      if (!answers.empty() && answers.back() != degree(result)) expected.push_back(version.id);
      answers.push_back(degree(result));
    });

    std::vector<VersionId> found;
    const auto keep = [&](const AnswerChange& change) { found.push_back(change.version.id); };
    BisectOptions options{.answer =
                              [&](const Result& result) {
                                return Answer{{key, degree(result)}};
                              },
                          .scan = true};
    database.bisect(Degree{}, "::main", keep, options);
    EXPECT_EQ(std::exchange(found, {}), expected);
    options.scan = false;
    EXPECT_LE(database.bisect(Degree{}, "::main", keep, options).versions,
              std::bit_width(answers.size()) + 2);
    ASSERT_EQ(found.size(), answers.front() != answers.back() ? 1 : 0);
    for (const VersionId& id : found) EXPECT_EQ(std::ranges::count(expected, id), 1);
  }
}

}  // namespace
}  // namespace varve::testing
