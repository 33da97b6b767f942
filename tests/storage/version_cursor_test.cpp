// The hybrid CSR against the naive model, under each entry mode.
#include "storage/hybrid/version_cursor.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "storage/folder.h"
#include "storage/graph/record.h"
#include "storage/history/revisions.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

using namespace storage;

/// The graph as one direction of the adjacency has it.
Model read_model(const HybridGraph& graph, const Names& names, bool inward) {
  Model model{graph.directed()};
  std::map<EdgeId, int> arcs_of_edge;
  std::uint64_t arc_count = 0;
  const detail::Adjacency adjacency = inward ? graph.in() : graph.out();
  const auto key = [&](Slot slot) { return names.keys[graph.id_of(slot)]; };
  for (Slot v = 0; v < graph.slot_count(); ++v) {
    if (graph.present(v))
      model.vertices[key(v).to_key()] =
          decode_vertex(key(v), graph.records()[graph.vertex_row(v)], names);
    std::uint32_t degree = 0;
    adjacency.for_each_run(v, [&](detail::Arcs arcs) {
      EXPECT_TRUE(std::is_sorted(arcs.targets, arcs.targets + arcs.size));
      for (std::uint32_t i = 0; i < arcs.size; ++i, ++degree) {
        Edge edge = decode_edge(key(v), key(arcs.targets[i]), graph.records()[arcs.row(i)], names);
        if (inward) std::swap(edge.id.source, edge.id.target);
        ++arcs_of_edge[model.canonical(edge.id)];
        EXPECT_EQ(model.edges.emplace(model.canonical(edge.id), edge.properties).first->second,
                  edge.properties);
      }
    });
    EXPECT_EQ(adjacency.degree(v), degree);
    arc_count += degree;
  }
  EXPECT_EQ(graph.arc_count(), arc_count);
  for (const auto& [id, arcs] : arcs_of_edge)
    EXPECT_EQ(arcs, graph.directed() || id.source == id.target ? 1 : 2);
  return model;
}

class VersionCursorTest : public ::testing::TestWithParam<unsigned> {
 protected:
  VersionCursorTest() {
    Database database = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
    versions_ = make_history(database, random_, 220);
  }

  /// Switches at random, to a neighbour or far off, and reopens the store half-way.
  CursorStats roam(const CursorOptions& options) {
    CursorStats stats;
    std::size_t at = versions_.size() / 2;
    for (int opening = 0; opening < 2; ++opening) {
      const auto store = Folder(scratch_ / "db").current();
      VersionCursor cursor(store, options);
      for (int i = 0; i < 40 && !HasFailure(); ++i) {
        at = random_.below(3) == 0
                 ? random_.below(versions_.size())
                 : (at + versions_.size() + random_.below(7) - 3) % versions_.size();
        cursor.switch_to(resolve_revision(*store, versions_[at].id).number);
        EXPECT_EQ(read_model(cursor.graph(), *store->names(), i % 2 == 0), versions_[at].graph);
      }
      stats = cursor.stats();
    }
    return stats;
  }

  static CursorOptions forced(EntryMode mode) {
    return {.policy = [mode](const EntryFacts&) { return mode; }, .move_root = false};
  }

  Scratch scratch_;
  RandomEdits random_{GetParam(), {.vertices = 30, .most_edits = 40}};
  std::vector<ModelVersion> versions_;
};

TEST_P(VersionCursorTest, EachModeForced) {
  const EntryCounts full = roam(forced(EntryMode::full)).entries;
  EXPECT_GT(full.full, 0);
  EXPECT_EQ(full.shared + full.chained, 0);
  const EntryCounts shared = roam(forced(EntryMode::shared)).entries;
  EXPECT_GT(shared.patches, shared.shared);
  EXPECT_EQ(shared.full + shared.chained, 0);
  const EntryCounts chained = roam(forced(EntryMode::chained)).entries;
  EXPECT_GT(chained.leaps, 0);
  EXPECT_GT(chained.chained, chained.leaps);
  EXPECT_EQ(chained.full + chained.shared, 0);
}

TEST_P(VersionCursorTest, ModesMixedAtRandomAndByDefault) {
  const auto any_mode = [&](const EntryFacts&) {
    return static_cast<EntryMode>(std::min<std::size_t>(random_.below(6), 2));
  };
  const EntryCounts mixed = roam({.policy = any_mode, .move_root = false}).entries;
  EXPECT_GT(std::min({mixed.full, mixed.shared, mixed.patches, mixed.chained, mixed.leaps}), 0);
  const CursorStats usual = roam({});
  EXPECT_GT(usual.roots_opened + usual.roots_built, 1);
}

TEST_P(VersionCursorTest, KeepsToItsBudget) {
  constexpr std::size_t kBudget = 60'000;
  const CursorStats stats = roam({.cache_bytes = kBudget, .move_root = false});
  EXPECT_GT(stats.evictions + stats.roots_built, 0);

  const auto store = Folder(scratch_ / "db").current();
  VersionCursor cursor(store, {.cache_bytes = kBudget});
  for (VersionNumber number = 1; number <= versions_.size(); ++number) {
    cursor.switch_to(number);
    ASSERT_LE(cursor.graph().memory_bytes(), kBudget);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, VersionCursorTest, ::testing::Range(10U, 14U));

TEST(DeltaCache, LoadsEachDeltaOnceAndEvictsWhatIsOffTheWay) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.scale = 10});
  for (int branch = 0; branch < 20; ++branch) {
    database.checkout_new_branch("b" + std::to_string(branch), "main");
    Transaction transaction = database.begin();
    for (int i = 0; i < 50; ++i) transaction.add_edge(i, "new");
    std::move(transaction).commit("sibling " + std::to_string(branch));
  }
  const auto store = Folder(scratch / "db").current();
  VersionCursor roomy(store);
  VersionCursor tight(store, {.cache_bytes = 30'000});
  for (VersionNumber i = 0; i < 60; ++i) {
    roomy.switch_to(2 + i % 20);
    tight.switch_to(2 + i % 20);
  }
  EXPECT_EQ(roomy.stats().deltas_loaded, 20);
  EXPECT_GT(tight.stats().evictions, 0);
  EXPECT_EQ(tight.stats().roots_built, 0);
  EXPECT_EQ(read_model(tight.graph(), *store->names(), false), Model::of(database.snapshot("b19")));
}

TEST(Roots, AreBuiltWithoutAWalkThatWouldSlowTheGraph) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate(
      {.shape = GenerateOptions::Shape::grid, .scale = 13, .versions = 2, .change = 0.5});
  const auto store = Folder(scratch / "db").current();
  VersionCursor cursor(store);
  cursor.switch_to(1);
  cursor.switch_to(2);
  EXPECT_EQ(cursor.stats().roots_built, 1);
  EXPECT_EQ(cursor.stats().deltas_loaded, 0);
  EXPECT_EQ(read_model(cursor.graph(), *store->names(), false),
            Model::of(database.snapshot("main")));
}

TEST(Roots, MoveAsHistoryGrowsAndTakeLinearSpace) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  database.generate({.scale = 8, .versions = 400, .change = 0.02});
  const auto opened = Folder(scratch / "db").current();
  const Store& store = *opened;
  std::uint64_t roots = 0;
  std::uint64_t root_elements = 0;
  for (VersionNumber number = 1; number <= 400; ++number) {
    const VersionRecord version = store.version(number);
    EXPECT_LT(version.churn - version.root_churn, std::max<std::uint64_t>(version.root_size, 4096));
    roots += version.root_version == number;
    root_elements += version.root_version == number ? version.size() : 0;
  }
  EXPECT_GT(roots, 3);
  EXPECT_LT(root_elements, 2 * store.version(400).churn);
}

}  // namespace
}  // namespace varve::testing
