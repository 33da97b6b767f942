#include "tests/engines/verifiers.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace varve::testing {
namespace {

struct PlainArc {
  std::size_t target;
  double weight;
};

/// Vertices are numbered in key order.
struct Lists {
  std::vector<Key> keys;
  std::vector<std::vector<PlainArc>> arcs;

  Lists(const Model& graph, bool both_ways, const std::string& weight = "")
      : arcs(graph.vertices.size()) {
    for (const auto& vertex : graph.vertices) keys.push_back(vertex.first);
    for (const auto& [id, properties] : graph.edges) {
      const double length = properties.contains(weight) ? properties.at(weight).number() : 1;
      arcs[index(id.source)].push_back({index(id.target), length});
      if (both_ways && id.source != id.target)
        arcs[index(id.target)].push_back({index(id.source), length});
    }
  }

  std::size_t index(const Key& key) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(keys, key) - keys.begin());
  }

  /// Dijkstra's algorithm, for the vertices that it reaches.
  std::map<std::size_t, double> distances(std::size_t source) const {
    std::map<std::size_t, double> settled;
    for (std::set<std::pair<double, std::size_t>> waiting = {{0, source}}; !waiting.empty();) {
      const auto [distance, v] = waiting.extract(waiting.begin()).value();
      if (!settled.emplace(v, distance).second) continue;
      for (const PlainArc& arc : arcs[v]) waiting.emplace(distance + arc.weight, arc.target);
    }
    return settled;
  }
};

Answer solve(const Model& graph, const PageRank& settings) {
  const Lists lists(graph, !graph.directed);
  const auto n = static_cast<double>(lists.keys.size());
  std::vector<double> ranks(lists.keys.size(), 1 / n);
  for (auto left = settings.iterations.value_or(
           static_cast<unsigned>(-28 / std::log(settings.damping)) + 1);
       left > 0; --left) {
    std::vector<double> next(ranks.size());
    double in_sinks = 0;
    for (std::size_t v = 0; v < ranks.size(); ++v) {
      if (lists.arcs[v].empty()) in_sinks += ranks[v];
      for (const PlainArc& arc : lists.arcs[v])
        next[arc.target] += ranks[v] / static_cast<double>(lists.arcs[v].size());
    }
    for (std::size_t v = 0; v < ranks.size(); ++v)
      ranks[v] = (1 - settings.damping) / n + settings.damping * (next[v] + in_sinks / n);
  }
  Answer answer;
  for (std::size_t v = 0; v < ranks.size(); ++v) answer[lists.keys[v]] = ranks[v];
  return answer;
}

Answer solve(const Model& graph, const Sssp& settings) {
  const Lists lists(graph, !graph.directed, settings.weight);
  Answer answer;
  for (const Key& key : lists.keys) answer[key];
  if (!graph.vertices.contains(settings.source)) return answer;
  for (const auto& [v, distance] : lists.distances(lists.index(settings.source))) {
    if (!std::isinf(distance)) answer[lists.keys[v]] = distance;
  }
  return answer;
}

Answer solve(const Model& graph, const Bfs& settings) {
  Answer answer = solve(graph, Sssp{settings.source, ""});
  for (auto& [key, hops] : answer) {
    if (!hops.is_absent()) hops = std::llround(hops.real());
  }
  return answer;
}

Answer solve(const Model& graph, const Wcc& /*settings*/) {
  const Lists lists(graph, true);
  Answer answer;
  for (std::size_t first = 0; first < lists.keys.size(); ++first) {
    if (answer.contains(lists.keys[first])) continue;
    for (const auto& reached : lists.distances(first))
      answer[lists.keys[reached.first]] = Value(lists.keys[first]);
  }
  return answer;
}

Answer solve(const Model& graph, const Degree& settings) {
  std::map<Key, int> ends;
  for (const auto& [id, properties] : graph.edges) {
    ends[id.source] += !graph.directed || settings.direction != Direction::in;
    ends[id.target] += !graph.directed || settings.direction != Direction::out;
  }
  Answer answer;
  for (const auto& vertex : graph.vertices) answer[vertex.first] = ends[vertex.first];
  return answer;
}

bool is_larger(const Value& a, const Value& b) {
  return a.type() == Value::Type::real ? a.real() > b.real()
                                       : Key(a.to_string()) > Key(b.to_string());
}

}  // namespace

Answer plain_answer(const Model& graph, const Algorithm& algorithm) {
  return std::visit([&](const auto& settings) { return solve(graph, settings); }, algorithm);
}

void expect_answer(const Result& result, const Model& graph, const Algorithm& algorithm) {
  Answer found;
  std::vector<std::pair<Key, Value>> ranked;
  result.for_each([&](const Key& key, const Value& value) {
    EXPECT_TRUE(found.empty() || found.rbegin()->first < key);
    EXPECT_EQ(result.find(key), value);
    found.emplace(key, value);
    if (!value.is_absent()) ranked.emplace_back(key, value);
  });
  EXPECT_EQ(result.find("no such vertex"), std::nullopt);
  std::ranges::stable_sort(ranked, is_larger, &std::pair<Key, Value>::second);
  ranked.resize(std::min<std::size_t>(ranked.size(), 5));
  EXPECT_EQ(result.top(5), ranked);
  EXPECT_EQ(result.summary().size(), summary_columns(algorithm).size());

  const Answer expected = plain_answer(graph, algorithm);
  const auto* rank = std::get_if<PageRank>(&algorithm);
  if (rank == nullptr) {
    EXPECT_EQ(found, expected);
    return;
  }
  ASSERT_EQ(found.size(), expected.size());
  double error = 0;
  for (const auto& [key, value] : expected) error += std::abs(value.real() - found.at(key).real());
  EXPECT_LT(error, rank->iterations ? 1e-12 : rank->tolerance * 1.5 / (1 - rank->damping));
}

}  // namespace varve::testing
