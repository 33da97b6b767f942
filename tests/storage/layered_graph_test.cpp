#include "storage/graph/layered_graph.h"

#include <gtest/gtest.h>

#include <map>
#include <mutex>

#include "storage/folder.h"
#include "tests/support/scratch.h"
#include "varve/database.h"

namespace varve::testing {
namespace {

using namespace storage;

TEST(LayeredGraph, FindsInBulkTheEdgesThatItLists) {
  constexpr KeyId kIds = 260;  // The last few have no vertex.
  for (unsigned kind = 0; kind < 4; ++kind) {
    const Scratch scratch;
    const bool directed = kind % 2 == 0;
    Database::create(scratch / "db", {directed})
        .generate({.scale = 8, .versions = 4, .change = 0.05, .weights = kind >= 2});
    const auto store = Folder(scratch / "db").current();
    const LayeredGraph graph = store->graph(store->version(4));

    const Changes facts = graph.facts();
    const Facts& edges = facts.added.edges;
    std::map<Ends, std::string_view> listed;
    for (std::size_t i = 0; i < edges.size(); ++i)
      listed.emplace(edges.ends[i], facts.records[edges.row(i)]);
    ASSERT_GT(listed.size(), 1000);

    std::vector<Ends> pairs;
    for (KeyId source = 0; source < kIds; ++source) {
      for (KeyId target = directed ? 0 : source; target < kIds; ++target)
        pairs.push_back(make_ends(source, target));
    }
    std::mutex mutex;
    std::map<Ends, std::string_view> found;
    graph.for_each_plain_edge(pairs, [&](std::size_t i, std::string_view record) {
      const std::scoped_lock lock(mutex);
      EXPECT_TRUE(found.emplace(pairs[i], record).second);
    });
    EXPECT_EQ(found, listed);
  }
}

TEST(LayeredGraph, GivesTheEdgesAtEachVertexInOrder) {
  const Scratch scratch;
  Database::create(scratch / "db").generate({.scale = 10, .versions = 6, .change = 0.05});
  const auto store = Folder(scratch / "db").current();
  const LayeredGraph graph = store->graph(store->version(6));
  const Changes facts = graph.facts();
  std::map<KeyId, std::vector<LayeredGraph::Fact>> listed;
  for (const Ends ends : facts.added.edges.ends) {
    listed[source_of(ends)].push_back({ends, {}});
    if (target_of(ends) != source_of(ends)) listed[target_of(ends)].push_back({ends, {}});
  }
  std::size_t longest = 0;
  for (const auto& [id, edges] : listed) {
    EXPECT_EQ(graph.edges_at(id, Direction::both), edges);
    longest = std::max(longest, edges.size());
  }
  EXPECT_GT(longest, 500);
}

}  // namespace
}  // namespace varve::testing
