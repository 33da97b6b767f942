#include <numeric>

#include <gtest/gtest.h>

#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/generate.h"
#include "varve/partition.h"
#include "varve/replication.h"

namespace varve::testing {
namespace {

constexpr std::array kMethods = {PartitionMethod::grid, PartitionMethod::hybrid,
                                 PartitionMethod::ginger};

FetchedPartitions fetch_all(const std::string& address, const std::string& revision,
                            const std::filesystem::path& cache, const PartitionOptions& options) {
  std::vector<std::uint32_t> numbers(options.parts);
  std::iota(numbers.begin(), numbers.end(), 0);
  return fetch_partitions(address, revision, numbers, cache, options);
}

/// Checks on the way that each edge and each master comes once, and that mirrors know their
/// masters.
Model union_of(const std::vector<Partition>& parts) {
  Model model{parts.front().directed()};
  std::map<Key, std::uint32_t> masters;
  for (const Partition& part : parts) {
    std::set<std::uint32_t> ends(part.sources().begin(), part.sources().end());
    ends.insert(part.targets().begin(), part.targets().end());
    for (std::uint32_t v = 0; v < part.size().vertices; ++v) {
      EXPECT_EQ(masters.emplace(part.key(v), part.masters()[v]).first->second, part.masters()[v]);
      EXPECT_TRUE(part.masters()[v] == part.number()
                      ? model.vertices.emplace(part.key(v), part.vertex(v)).second
                      : ends.contains(v));
    }
    for (std::uint64_t e = 0; e < part.size().edges; ++e)
      EXPECT_TRUE(model.edges.emplace(part.edge(e).id, part.edge(e).properties).second);
  }
  return model;
}

TEST(Partitions, TheirUnionIsTheVersionAllAlongAHistory) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Scratch scratch;
    Database database = Database::create(scratch / "db", {seed % 2 == 0});
    RandomEdits random(seed);
    const auto history = make_history(database, random, 16);
    const Server server(database, {.listen = "127.0.0.1:0"});
    const PartitionOptions options{seed + 1, kMethods.at(seed % 3), history[8].id};
    for (const auto& [id, graph] : history) {
      const auto parts = fetch_all(server.address(), id, scratch / "cache", options).partitions;
      EXPECT_EQ(union_of(parts), graph);
      const PartitionSizes sizes = partition_sizes(database, id, options);
      const auto numbers = [](const PartitionSizes::Part& part) {
        return std::array{part.vertices, part.edges, part.masters};
      };
      for (const Partition& part : parts)
        EXPECT_EQ(numbers(part.size()), numbers(sizes.parts[part.number()]));
    }
  }
}

TEST(Partitions, ReplicasThatNumberDifferentlyCutAlike) {
  for (const bool directed : {true, false}) {
    const Scratch scratch;
    Database origin = Database::create(scratch / "origin", {directed});
    origin.generate({.scale = 9, .versions = 3});
    clone((scratch / "origin").string(), scratch / "copy");
    for (const PartitionMethod method : kMethods) {
      const PartitionOptions options{6, method};
      auto parts =
          fetch_all((scratch / "origin").string(), "HEAD~2", scratch / "cache", options).partitions;
      const auto whole = fetch_all((scratch / "origin").string(), "HEAD", scratch / "fresh",
                                   {6, method, "HEAD~2"});
      const auto patched =
          fetch_all((scratch / "copy").string(), "HEAD", scratch / "cache", options);
      EXPECT_LT(patched.bytes * 10, whole.bytes);
      EXPECT_EQ(union_of(parts), Model::of(origin.snapshot("HEAD~2")));
      parts =
          fetch_all((scratch / "copy").string(), "HEAD", scratch / "other", {6, method, "HEAD~2"})
              .partitions;
      for (std::size_t i = 0; i < parts.size(); i += 2)
        parts[i] = i == 0 ? whole.partitions[i] : patched.partitions[i];
      EXPECT_EQ(union_of(parts), Model::of(origin.snapshot()));
    }
  }
}

TEST(Partitions, EachMethodKeepsItsPromise) {
  const Scratch scratch;
  Database roads = Database::create(scratch / "roads", {false});
  roads.generate({.shape = GenerateOptions::Shape::grid, .scale = 14});
  const PartitionSizes near = partition_sizes(roads, "HEAD", {4, PartitionMethod::ginger});
  EXPECT_LT(near.replication_factor(), 1.1);
  EXPECT_LT(near.balance(), 1.05);

  Database star = Database::create(scratch / "star");
  Transaction transaction = star.begin();
  for (int i = 1; i <= 2000; ++i) transaction.add_edge(i, 0);
  static_cast<void>(std::move(transaction).commit("A star"));
  const auto copies = [&](PartitionMethod method) {
    return std::lround(partition_sizes(star, "HEAD", {16, method}).replication_factor() * 2001);
  };
  EXPECT_EQ(copies(PartitionMethod::hybrid), 2000 + 16);
  EXPECT_LE(copies(PartitionMethod::grid), 2 * 2000 + 4);
  expect_error(ErrorKind::invalid_argument, "0 parts", [&] { partition_sizes(star, "HEAD", {0}); });
}

}  // namespace

}  // namespace varve::testing
