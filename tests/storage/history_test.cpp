// The history index and blame, against a scan of every version.
#include <gtest/gtest.h>
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

std::string row_text(const Version& version, const Change& row) {
  return ::testing::PrintToString(std::tuple(version.id.to_string(), static_cast<int>(row.action),
                                             row.source, row.target, row.type, row.key,
                                             row.property, row.old_value, row.new_value));
}

class HistoryTest : public ::testing::TestWithParam<unsigned> {
 protected:
  HistoryTest() {
    make_history(database_, random_, 150);
    for (const auto& [name, id] : database_.branches())
      std::ignore = database_.merge(name, {.otherwise = Conflict::Take::theirs});
  }

  const Model& graph(const VersionId& id) {
    if (!graphs_.contains(id)) graphs_[id] = Model::of(database_.snapshot(id.to_string()));
    return graphs_[id];
  }

  /// Follows the edge, as it is, to the first parent that has it so.
  VersionId naive_blame(const VersionId& id, const EdgeId& edge) {
    for (const VersionId& parent : database_.version(id.to_string()).parents) {
      const auto& edges = graph(parent).edges;
      if (edges.contains(edge) && edges.at(edge) == graph(id).edges.at(edge))
        return naive_blame(parent, edge);
    }
    return id;
  }

  bool is_about(const Change& row, const Key& key, const HistoryOptions& options) const {
    if (!options.target)
      return row.target ? options.edges && (row.source == key || row.target == key)
                        : row.source == key;
    const EdgeId id = Model{database_.directed()}.canonical({key, *options.target});
    return row.source == id.source && row.target == id.target;
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  RandomEdits random_{GetParam(), {.vertices = GetParam() < 2 ? 15 : 200, .most_edits = 8}};
  std::map<VersionId, Model> graphs_;
};

TEST_P(HistoryTest, HistoryHasTheRowsOfEveryDiffOnTheLine) {
  for (const auto& [branch, id] : database_.branches()) {
    if (random_.below(4) == 0) database_.gc();
    std::vector<std::pair<Version, Change>> rows;
    auto line = database_.log("::" + branch);
    std::ranges::reverse(line);
    for (const Version& version : line) {
      for (const Change& row : diff(database_.snapshot(version.id.to_string())))
        rows.emplace_back(version, row);
    }
    for (int i = 0; i < 6; ++i) {
      const Key key = random_.key();
      const HistoryOptions options{branch, i % 3 == 0 ? std::optional(random_.key()) : std::nullopt,
                                   i % 3 != 1};
      std::vector<std::string> expected;
      for (const auto& [version, row] : rows) {
        if (is_about(row, key, options)) expected.push_back(row_text(version, row));
      }
      std::vector<std::string> found;
      database_.history(
          key,
          [&](const Version& version, const Change& row) {
            found.push_back(row_text(version, row));
          },
          options);
      ASSERT_EQ(found, expected);
    }
  }
}

TEST_P(HistoryTest, BlameFollowsEachEdgeThroughMerges) {
  for (const std::optional<Key>& key :
       {std::optional<Key>(), std::optional(random_.key()), std::optional(Key(1))}) {
    const VersionId head = database_.version().id;
    std::vector<std::pair<EdgeId, VersionId>> expected;
    for (const auto& [edge, properties] : graph(head).edges) {
      if (!key || edge.source == key || edge.target == key)
        expected.emplace_back(edge, naive_blame(head, edge));
    }
    std::vector<std::pair<EdgeId, VersionId>> found;
    database_.blame(
        [&](const EdgeId& edge, const Version& version) { found.emplace_back(edge, version.id); },
        {.vertex = key});
    ASSERT_EQ(found, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, HistoryTest, ::testing::Range(0U, 4U));

TEST(LongHistory, ShortcutsOverManyVersionsLeadToTheSameGraphs) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.scale = 12, .versions = 2200, .change = 1e-9});
  EXPECT_EQ(database.verify().versions, 2200);
  Model model = Model::of(database.snapshot("HEAD~2199"));
  for (int back = 2198; back >= 0; --back) {
    const Snapshot snapshot = database.snapshot("HEAD~" + std::to_string(back));
    for (const Change& row : diff(snapshot)) {
      if (row.action == Change::Action::add)
        model.add_edge({row.source, *row.target});
      else
        model.remove_edge({row.source, *row.target});
    }
    if (back % 1100 != 0) continue;
    ASSERT_EQ(Model::of(Database::open(scratch / "db").snapshot(snapshot.version().id.to_string())),
              model);
  }
}

TEST(Reflog, KeepsEveryMoveInOrder) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  std::vector<VersionId> ids;
  ids.reserve(100);
  for (int i = 0; i < 100; ++i)
    ids.push_back(database.begin().commit(std::to_string(i)).version().id);
  EXPECT_EQ(database.reset("HEAD~50"), ids.back());
  ids.push_back(ids[49]);
  const auto entries = database.reflog("main");
  ASSERT_EQ(entries.size(), ids.size());
  EXPECT_EQ(entries.front().action, "reset");
  for (std::size_t i = 0; i < ids.size(); ++i)
    EXPECT_EQ(entries[i].after->id, ids[ids.size() - 1 - i]);
  EXPECT_FALSE(entries.back().before);
}

}  // namespace
}  // namespace varve::testing
