// What the library adds to the command's tests: typed values, cancelling, and work between imports.
#include <gtest/gtest.h>

#include <sstream>

#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

class ImportTest : public ::testing::Test {
 protected:
  ImportSummary import_text(const std::string& text, ImportOptions options = {}) {
    options.files = {scratch_.write("edges.csv", text)};
    return database_.import(Import(std::move(options)));
  }

  std::string exported() const {
    std::ostringstream out;
    export_graph(database_.snapshot(), out);
    return out.str();
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db");
};

TEST_F(ImportTest, JudgesEachTypeOnTheWholeColumn) {
  import_text(
      "src,dst,n,x,zip,ok,at,big,note\n"
      "a,b,1,1,10001,true,2004-04-16T00:00:00Z,9007199254740993,\"\"\n"
      "b,c,,2.5,02134,FALSE,,0.5,\n");
  const Model model = Model::of(database_.snapshot());
  EXPECT_EQ(model.edges.at({"a", "b"}), (Properties{{"n", 1},
                                                    {"x", 1.0},
                                                    {"zip", "10001"},
                                                    {"ok", true},
                                                    {"at", Timestamp{1'082'073'600}},
                                                    {"big", "9007199254740993"},
                                                    {"note", ""}}));
  EXPECT_EQ(model.edges.at({"b", "c"}),
            (Properties{{"x", 2.5}, {"zip", "02134"}, {"ok", false}, {"big", "0.5"}}));
}

TEST_F(ImportTest, QuotedLineBreaksSurviveTheParallelReader) {
  std::string text = "src,dst,note\r\n";
  const std::string padding(200, 'x');
  for (int i = 0; i < 15'000; ++i)
    text += std::to_string(i) + R"(,"a""b",")" + padding + "\r\n1,2,\"\"\n\"\r\n";
  expect_error(ErrorKind::bad_input, "line 45002", [&] { import_text(text + "1\r\n"); });
  EXPECT_EQ(import_text(text).rows, 15'000);
  const auto edges = database_.snapshot().edges("a\"b", Direction::in);
  ASSERT_EQ(edges.size(), 15'000);
  for (const Edge& edge : edges)
    ASSERT_EQ(edge.properties.at("note"), Value(padding + "\r\n1,2,\"\n"));
}

TEST_F(ImportTest, CancellingAtAnyPointChangesNothing) {
  std::string text;
  for (int i = 0; i < 20; ++i) text += std::to_string(i) + " 1 " + std::to_string(i * 60) + "\n";
  int allowed = 0;
  for (;; ++allowed) {
    int calls = 0;
    try {
      import_text(text, {.time_column = "3", .every = "1m", .progress = [&](const Progress&) {
                           return calls++ < allowed;
                         }});
      break;
    } catch (const Error& error) {
      ASSERT_EQ(error.kind(), ErrorKind::cancelled);
      ASSERT_EQ(database_.status().versions, 0);
    }
  }
  EXPECT_GT(allowed, 20);
  EXPECT_EQ(database_.status().versions, 20);
}

TEST_F(ImportTest, AWindowSparesEdgesThatCameAnotherWay) {
  const ImportOptions options{.time_column = "3", .every = "10s", .window = "20s"};
  import_text("a b 0\nc d 5\n", options);
  Transaction transaction = database_.begin();
  transaction.add_edge("a", "kept");
  std::move(transaction).commit("by hand");
  import_text("x y 50\n", options);
  EXPECT_EQ(exported(), "src,dst\na,kept\nx,y\n");
  EXPECT_EQ(database_.version().vertex_count, 4);
}

TEST_F(ImportTest, ABranchFromTheMiddleTakesTheRestOfTheFile) {
  const std::string text = "a b 0\na b 11\nb c 12\na b 25\nc d 47\n";
  ImportOptions options{
      .time_column = "3", .every = "10s", .window = "30s", .repeats = Repeats::count};
  import_text(text, options);
  database_.checkout_new_branch("again", "main@{1970-01-01T00:00:20}");
  options.write.message = "the rest";
  EXPECT_EQ(import_text(text, options).already_taken, 3);
  for (const std::string back : {"~0", "~1", "~2"}) {
    EXPECT_EQ(database_.version("again" + back).fingerprint,
              database_.version("main" + back).fingerprint);
  }
}

TEST_F(ImportTest, ARowPastTheLimitIsRefused) {
  const std::string endless(std::size_t{65} << 20, 'x');
  expect_error(ErrorKind::limit, "line 2: the row is longer",
               [&] { import_text("a,b\n\"" + endless, {.separator = ','}); });
}

}  // namespace
}  // namespace varve::testing
