// Random histories against the naive model, through the public API.
#include "tests/support/model.h"

#include <gtest/gtest.h>

#include <set>

#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

void expect_same_edges_at(const Snapshot& snapshot, const Model& model, const Key& key,
                          Direction direction) {
  std::vector<Edge> edges;
  std::set<Key> neighbors;
  for (const auto& [id, properties] : model.edges) {
    const bool out = id.source == key && (direction != Direction::in || !model.directed);
    const bool in = id.target == key && (direction != Direction::out || !model.directed);
    if (!out && !in) continue;
    edges.push_back({id, properties});
    neighbors.insert(out ? id.target : id.source);
  }
  EXPECT_EQ(snapshot.edges(key, direction), edges);
  EXPECT_EQ(snapshot.neighbors(key, direction), std::vector(neighbors.begin(), neighbors.end()));
}

void expect_same(const Snapshot& snapshot, const Model& model, RandomEdits& random) {
  ASSERT_EQ(Model::of(snapshot), model);
  EXPECT_EQ(snapshot.version().vertex_count, model.vertices.size());
  EXPECT_EQ(snapshot.version().edge_count, model.edges.size());
  for (const Direction direction : {Direction::out, Direction::in, Direction::both}) {
    const Key key = random.key();
    expect_same_edges_at(snapshot, model, key, direction);
    EXPECT_EQ(snapshot.vertex(key),
              model.vertices.contains(key) ? std::optional(model.vertices.at(key)) : std::nullopt);
    const EdgeId id = random.edge_id();
    const auto found = model.edges.find(model.canonical(id));
    EXPECT_EQ(snapshot.edge(id), found != model.edges.end()
                                     ? std::optional(Edge{found->first, found->second})
                                     : std::nullopt);
  }
}

/// Checks each row's old value as it goes.
void apply_row(const Change& row, Model& model) {
  const EdgeId id{row.source, row.target.value_or(Key()), row.type, row.key};
  if (row.action == Change::Action::remove && row.property.empty()) {
    EXPECT_EQ(row.target ? model.edges.erase(id) : model.vertices.erase(row.source), 1);
  }
  if (row.action == Change::Action::remove) return;
  if (row.property.empty()) {
    EXPECT_TRUE(row.target ? model.edges.try_emplace(id).second
                           : model.vertices.emplace(row.source, Vertex{row.source}).second);
  } else if (row.property == ":label") {
    Labels& labels = model.vertices.at(row.source).labels;
    EXPECT_TRUE(row.new_value.is_absent() ? labels.erase(row.old_value.text()) == 1
                                          : labels.insert(row.new_value.text()).second);
  } else {
    Properties& properties =
        row.target ? model.edges.at(id) : model.vertices.at(row.source).properties;
    EXPECT_NE(row.old_value, row.new_value);
    EXPECT_EQ(std::exchange(properties[row.property], row.new_value), row.old_value);
    if (row.new_value.is_absent()) properties.erase(row.property);
  }
}

class ModelTest : public ::testing::TestWithParam<unsigned> {
 protected:
  Scratch scratch_;
  bool directed_ = GetParam() % 2 == 0;
  RandomEdits random_{GetParam()};
};

TEST_P(ModelTest, EveryVersionReadsBackAcrossReopenings) {
  std::optional<Database> database = Database::create(scratch_ / "db", {directed_});
  const auto versions = make_history(*database, random_, 250);
  for (int i = 0; i < 150; ++i) {
    if (random_.below(10) == 0) {
      database.reset();
      database = Database::open(scratch_ / "db");
    }
    const ModelVersion& version = versions[random_.below(versions.size())];
    expect_same(database->snapshot(version.id), version.graph, random_);
  }
}

TEST_P(ModelTest, CommitsGoOnAfterReopeningAndOldSnapshotsStay) {
  Database::create(scratch_ / "db", {directed_});
  Model model{directed_};
  std::vector<std::pair<Snapshot, Model>> kept;
  for (int i = 0; i < 80; ++i) {
    Transaction transaction = Database::open(scratch_ / "db").begin();
    random_.edit(transaction, model);
    kept.emplace_back(std::move(transaction).commit("edit"), model);
  }
  for (const auto& [snapshot, graph] : kept) expect_same(snapshot, graph, random_);
}

TEST_P(ModelTest, DiffLeadsFromAnyVersionToAnyOther) {
  Database database = Database::create(scratch_ / "db", {directed_});
  const auto versions = make_history(database, random_, 80);
  for (int i = 0; i < 60; ++i) {
    const ModelVersion& from = versions[random_.below(versions.size())];
    const ModelVersion& to = versions[random_.below(versions.size())];
    const Diff changes = diff(database.snapshot(from.id), database.snapshot(to.id));
    Model model = from.graph;
    for (const Change& row : changes) apply_row(row, model);
    ASSERT_EQ(model, to.graph);

    DiffStat::Counts edges;
    for (const auto& [id, properties] : from.graph.edges) {
      edges.removed += !to.graph.edges.contains(id);
      edges.changed += to.graph.edges.contains(id) && to.graph.edges.at(id) != properties;
    }
    EXPECT_EQ(changes.stat().edges.removed, edges.removed);
    EXPECT_EQ(changes.stat().edges.changed, edges.changed);
    EXPECT_EQ(changes.stat().edges.added,
              to.graph.edges.size() + edges.removed - from.graph.edges.size());
  }
}

TEST_P(ModelTest, FingerprintsMatchExactlyWhereGraphsDo) {
  Database database = Database::create(scratch_ / "db", {directed_});
  const auto versions = make_history(database, random_, 60);
  for (const ModelVersion& a : versions) {
    for (const ModelVersion& b : versions) {
      ASSERT_EQ(database.version(a.id).fingerprint == database.version(b.id).fingerprint,
                a.graph == b.graph);
    }
  }
  // Made in one commit, the same graph numbers its keys and names in another order.
  Transaction fresh = Database::create(scratch_ / "fresh", {directed_}).begin();
  versions.back().graph.add_to(fresh);
  EXPECT_EQ(std::move(fresh).commit("all at once").version().fingerprint,
            database.version(versions.back().id).fingerprint);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ModelTest, ::testing::Range(0U, 4U));

}  // namespace
}  // namespace varve::testing
