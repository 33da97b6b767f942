#include "tests/engines/verifiers.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace varve::testing {
namespace {

using Answer = std::map<Key, Value>;
using Sets = std::vector<std::set<std::size_t>>;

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

  /// Without loops and parallel arcs.
  Sets simple() const {
    Sets sets(arcs.size());
    for (std::size_t v = 0; v < arcs.size(); ++v) {
      for (const PlainArc& arc : arcs[v]) sets[v].insert(arc.target);
      sets[v].erase(v);
    }
    return sets;
  }

  Answer answer(const std::function<Value(std::size_t)>& value) const {
    Answer made;
    for (std::size_t v = 0; v < keys.size(); ++v) made[keys[v]] = value(v);
    return made;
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
  const Lists lists(graph, !graph.directed, settings.weight);
  const auto n = static_cast<double>(lists.keys.size());
  std::vector<double> ranks(lists.keys.size(), 1 / n);
  for (auto left = settings.iterations.value_or(
           static_cast<unsigned>(-28 / std::log(settings.damping)) + 1);
       left > 0; --left) {
    std::vector<double> next(ranks.size());
    double in_sinks = 0;
    for (std::size_t v = 0; v < ranks.size(); ++v) {
      double total = 0;
      for (const PlainArc& arc : lists.arcs[v]) total += arc.weight;
      if (total == 0) in_sinks += ranks[v];
      for (const PlainArc& arc : lists.arcs[v])
        next[arc.target] += total == 0 ? 0 : ranks[v] * arc.weight / total;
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
  if (!settings.source || !graph.vertices.contains(*settings.source)) return answer;
  for (const auto& [v, distance] : lists.distances(lists.index(*settings.source))) {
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

Answer solve(const Model& graph, const TunkRank& settings) {
  const Lists lists(graph, !graph.directed);
  std::vector<double> influence(lists.keys.size());
  for (auto left = static_cast<unsigned>(-28 / std::log(settings.p)) + 2; left > 0; --left) {
    std::vector<double> next(influence.size());
    for (std::size_t v = 0; v < next.size(); ++v) {
      for (const PlainArc& arc : lists.arcs[v])
        next[arc.target] +=
            (1 + settings.p * influence[v]) / static_cast<double>(lists.arcs[v].size());
    }
    influence = next;
  }
  return lists.answer([&](std::size_t v) { return influence[v]; });
}

Answer solve(const Model& graph, const Scc& /*settings*/) {
  const Lists lists(graph, !graph.directed);
  Lists back = lists;
  back.arcs.assign(lists.keys.size(), {});
  for (std::size_t v = 0; v < lists.keys.size(); ++v) {
    for (const PlainArc& arc : lists.arcs[v]) back.arcs[arc.target].push_back({v, 1});
  }
  Answer answer;
  for (std::size_t first = 0; first < lists.keys.size(); ++first) {
    if (answer.contains(lists.keys[first])) continue;
    const auto leading_here = back.arcs[first].empty() || lists.arcs[first].empty()
                                  ? std::map<std::size_t, double>()
                                  : back.distances(first);
    answer[lists.keys[first]] = Value(lists.keys[first]);
    if (leading_here.empty()) continue;
    for (const auto& reached : lists.distances(first)) {
      if (leading_here.contains(reached.first))
        answer[lists.keys[reached.first]] = Value(lists.keys[first]);
    }
  }
  return answer;
}

/// The arcs between distinct neighbours of v.
std::size_t arcs_around(std::size_t v, const Sets& neighbors, const Sets& arcs) {
  std::size_t count = 0;
  for (const std::size_t a : neighbors[v]) {
    for (const std::size_t b : arcs[a]) count += neighbors[v].count(b);
  }
  return count;
}

Answer solve(const Model& graph, const Triangles& /*settings*/) {
  const Lists lists(graph, true);
  const Sets neighbors = lists.simple();
  return lists.answer([&](std::size_t v) { return arcs_around(v, neighbors, neighbors) / 2; });
}

Answer solve(const Model& graph, const Lcc& /*settings*/) {
  const Lists lists(graph, !graph.directed);
  const Sets neighbors = Lists(graph, true).simple();
  const Sets arcs = lists.simple();
  return lists.answer([&](std::size_t v) {
    const auto k = static_cast<double>(neighbors[v].size());
    return k < 2 ? 0 : static_cast<double>(arcs_around(v, neighbors, arcs)) / (k * (k - 1));
  });
}

Answer solve(const Model& graph, const KCore& /*settings*/) {
  const Lists lists(graph, true);
  Sets neighbors = lists.simple();
  std::set<std::pair<std::size_t, std::size_t>> by_degree;
  for (std::size_t v = 0; v < neighbors.size(); ++v) by_degree.emplace(neighbors[v].size(), v);
  Answer answer;
  for (std::size_t level = 0; !by_degree.empty();) {
    const auto [degree, v] = by_degree.extract(by_degree.begin()).value();
    answer[lists.keys[v]] = level = std::max(level, degree);
    for (const std::size_t u : neighbors[v]) {
      by_degree.erase({neighbors[u].size(), u});
      neighbors[u].erase(v);
      by_degree.emplace(neighbors[u].size(), u);
    }
  }
  return answer;
}

Answer solve(const Model& graph, const Cdlp& settings) {
  const Lists lists(graph, !graph.directed);
  const Sets arcs = lists.simple();
  std::vector<Key> labels = lists.keys;
  for (unsigned round = 0; round < settings.iterations; ++round) {
    std::vector<std::map<Key, int>> votes(labels.size());
    for (std::size_t v = 0; v < arcs.size(); ++v) {
      for (const std::size_t u : arcs[v]) ++votes[v][labels[u]], ++votes[u][labels[v]];
    }
    for (std::size_t v = 0; v < arcs.size(); ++v) {
      if (!votes[v].empty())
        labels[v] =
            std::ranges::max_element(votes[v], {}, &std::pair<const Key, int>::second)->first;
    }
  }
  return lists.answer([&](std::size_t v) { return Value(labels[v]); });
}

template <class Settings>
void expect_right(const Answer& found, const Model& graph, const Settings& settings) {
  EXPECT_EQ(found, solve(graph, settings));
}

double distance_between(const Answer& found, const Answer& expected) {
  EXPECT_EQ(found.size(), expected.size());
  double error = 0;
  for (const auto& [key, value] : expected) error += std::abs(value.real() - found.at(key).real());
  return error;
}

void expect_right(const Answer& found, const Model& graph, const PageRank& settings) {
  EXPECT_LT(distance_between(found, solve(graph, settings)),
            settings.iterations ? 1e-12 : settings.tolerance * 1.5 / (1 - settings.damping));
}

void expect_right(const Answer& found, const Model& graph, const TunkRank& settings) {
  const double total = static_cast<double>(found.size()) / (1 - settings.p);
  EXPECT_LE(distance_between(found, solve(graph, settings)),
            total * settings.tolerance * 3 / (1 - settings.p));
}

void expect_right(const Answer& found, const Model& graph, const Matching& settings) {
  ASSERT_EQ(found.size(), graph.vertices.size());
  const auto is_left = [&](const Key& key) {
    return settings.left_label ? graph.vertices.at(key).labels.contains(*settings.left_label)
                               : key.is_integer() && key.integer() % 2 == 0;
  };
  std::set<Key> joined;
  for (const auto& [id, properties] : graph.edges) {
    if (is_left(id.source) == is_left(id.target)) continue;
    EXPECT_FALSE(found.at(id.source).is_absent() && found.at(id.target).is_absent())
        << "not maximal";
    if (found.at(id.source) == Value(id.target) && found.at(id.target) == Value(id.source))
      joined.insert({id.source, id.target});
  }
  for (const auto& [key, partner] : found) EXPECT_EQ(partner.is_absent(), !joined.contains(key));
}

bool is_larger(const Value& a, const Value& b) {
  return a.type() == Value::Type::real ? a.real() > b.real()
                                       : Key(a.to_string()) > Key(b.to_string());
}

}  // namespace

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
  std::visit([&](const auto& settings) { expect_right(found, graph, settings); }, algorithm);
}

std::vector<Algorithm> every_algorithm(const Key& source) {
  return {PageRank{},
          PageRank{.damping = 0.5, .tolerance = 1e-10},
          PageRank{.iterations = 3},
          PageRank{.weight = "weight"},
          TunkRank{},
          TunkRank{0, 1e-9},
          TunkRank{0.6},
          Bfs{source},
          Sssp{source},
          Wcc{},
          Scc{},
          Triangles{},
          Lcc{},
          KCore{},
          Cdlp{3},
          Matching{},
          Matching{"Person"},
          Degree{Direction::out},
          Degree{Direction::in},
          Degree{Direction::both}};
}

}  // namespace varve::testing
