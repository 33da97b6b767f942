// Programs of one's own, on each engine, against a naive reading of docs/gas.md.
#include <gtest/gtest.h>
#include <atomic>
#include "storage/util/hash.h"
#include "storage/util/parallel.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "tests/support/thread_ranks.h"
#include "varve/detail/csm_gas.h"

namespace varve::testing {
namespace {

using Word = std::uint64_t;

Word mixed(Word a, Word b, Word c = 0) {
  return storage::mix64(a + storage::mix64(b + storage::mix64(c + 1)));
}

/// Every input changes what it does. With few `values`, states that parted meet again.
struct Scramble : gas::Program<Word, Word, Word, Word> {
  Word values = 3;

  Word seed(const Key& key, std::size_t labels, std::uint64_t degree, std::uint64_t size) const {
    return mixed(storage::hash64(key.to_string()), labels + 3 * degree, size / 4) % values;
  }
  template <class View>
  Word init(const View& vertex) const {
    return seed(vertex.key(), vertex.labels().size() + vertex.property("a").to_string().size(),
                vertex.degree(gather_edges), vertex.vertex_count());
  }
  static Word init_edge(const gas::EdgeView& edge) {
    return edge.type.size() + edge.key.size() + edge.properties.size();
  }
  static bool starts_active(Word state) { return state % 3 != 0; }
  static Word gather(Word own, Word edge, Word neighbor) { return mixed(own, edge, neighbor); }
  gas::Next apply(Word& state, const Input& input) const {
    state = mixed(state, input.sum, input.message) % values;
    return {.scatter = input.round < 4 && state % 3 != 0,
            .again = input.round < 4 && state % 2 == 0};
  }
  static std::optional<Word> scatter(Word own, Word edge, Word neighbor) {
    const Word message = mixed(edge, own, neighbor);
    return message % 3 == 0 ? std::optional(message) : std::nullopt;
  }
};

struct ScrambleEdgesToo : Scramble {
  void update_edge(Word source, Word& edge, Word target) const {
    edge = mixed(source, edge, target) % values;
  }
};

template <class Program>
class NaiveGas {
 public:
  NaiveGas(const Model& graph, const Program& program) : graph_(graph), program_(program) {
    for (const auto& [id, properties] : graph.edges)
      edges_[id] = program.init_edge({id.type, id.key, properties});
    std::map<Key, Word> mail;
    for (auto [key, vertex] : graph.vertices) {
      states[key] =
          program.seed(key, vertex.labels.size() + vertex.properties["a"].to_string().size(),
                       arcs(key, program.gather_edges).size(), graph.vertices.size());
      if (program.starts_active(states[key])) mail[key] = 0;
    }
    for (std::uint64_t round = 0; !mail.empty(); ++round) mail = step(mail, round);
  }

  std::map<Key, Word> states;

 private:
  std::vector<std::pair<EdgeId, Key>> arcs(const Key& key, Direction direction) const {
    std::vector<std::pair<EdgeId, Key>> found;
    for (const auto& [id, properties] : graph_.edges) {
      if (id.source == key && (!graph_.directed || direction != Direction::in))
        found.emplace_back(id, id.target);
      if (id.target == key && (graph_.directed ? direction != Direction::out : id.source != key))
        found.emplace_back(id, id.source);
    }
    return found;
  }

  std::map<Key, Word> step(const std::map<Key, Word>& mail, std::uint64_t round) {
    const auto before = states;
    std::map<Key, Word> next;
    std::vector<Key> scatterers;
    std::set<EdgeId> used;
    for (const auto& [key, message] : mail) {
      Word sum = 0;
      for (const auto& [id, other] : arcs(key, program_.gather_edges))
        sum += program_.gather(before.at(key), edges_[id], before.at(other));
      const gas::Next after = program_.apply(states[key], {sum, message, round});
      if (after.again) next[key] += 0;
      if (!after.scatter) continue;
      scatterers.push_back(key);
      for (const auto& arc : arcs(key, program_.scatter_edges)) used.insert(arc.first);
    }
    if constexpr (std::same_as<Program, ScrambleEdgesToo>) {
      for (const EdgeId& id : used)
        program_.update_edge(states[id.source], edges_[id], states[id.target]);
    }
    for (const Key& key : scatterers) {
      for (const auto& [id, other] : arcs(key, program_.scatter_edges)) {
        if (const auto message = program_.scatter(states[key], edges_[id], states[other]))
          next[other] += *message;
      }
    }
    return next;
  }

  const Model& graph_;
  const Program& program_;
  std::map<EdgeId, Word> edges_;
};

class GasTest : public ::testing::TestWithParam<unsigned> {
 protected:
  template <class Program>
  void expect_naive_answers(Program program, const std::string& range) {
    constexpr std::array kDirections = {Direction::out, Direction::in, Direction::both};
    program.gather_edges = kDirections.at((GetParam() / 2 + 1) % 3);
    program.scatter_edges = kDirections.at(GetParam() / 2 % 3);
    std::map<VersionId, std::map<Key, Word>> expected;
    const auto check = [&](const Version& version, const gas::States<Word>& states) {
      if (!expected.contains(version.id))
        expected[version.id] =
            NaiveGas(Model::of(database_.snapshot(version.id.to_string())), program).states;
      std::map<Key, Word> found;
      states.for_each([&](const Key& key, Word state) {
        found[key] = *states.find(key);
        EXPECT_EQ(found[key], state);
      });
      ASSERT_EQ(found, expected[version.id]);
    };
    database_.run(program, range, check, {.engine = Engine::traveler});
    for (const unsigned threads : {1U, 2U, 8U}) {
      storage::ThreadPool(threads).run([&] {
        EXPECT_EQ(database_.run(program, range, check, {.engine = Engine::kairos}).engine,
                  "kairos");
      });
    }
    const auto check_ranks = [&](const Version& version, const Result& result) {
      std::map<Key, Word> found;
      result.for_each([&](const Key& key, const Value& state) {
        found[key] = static_cast<Word>(state.integer());
      });
      EXPECT_EQ(found, expected.at(version.id));
    };
    if (range.size() > 20) return;
    run_on_threads(
        {scratch_ / "db", range, {}, {.ranks = 1 + GetParam() % 3, .threads = 2, .parts = 3}},
        GetParam(), [&] { return detail::make_runner(program); }, check_ranks);
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
};

TEST_P(GasTest, EveryEngineFollowsTheRules) {
  RandomEdits random(GetParam(), {.vertices = 30, .most_edits = 4});
  const auto versions = make_history(database_, random, 130);
  std::string list = "main~25::main";
  for (int i = 0; i < 5; ++i) list += "," + versions[random.below(versions.size())].id;
  for (const Word values : {Word{2}, Word{5}, Word{1} << 40}) {
    for (const std::string& range : {list, std::string("main~3::main")}) {
      expect_naive_answers(Scramble{{}, values}, range);
      expect_naive_answers(ScrambleEdgesToo{{{}, values}}, range);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, GasTest, ::testing::Range(0U, 6U));

/// Ten rounds of averaging, which a difference spreads through.
struct Smooth : gas::Program<double, double> {
  std::uint64_t rounds = 10;
  std::atomic<std::uint64_t>* applies = nullptr;

  static double init(const gas::VertexView& vertex) {
    return 1 + static_cast<double>(vertex.key().integer() % 7);
  }
  static double gather(double own, gas::None /*edge*/, double neighbor) {
    return (neighbor - own) / 1000;
  }
  gas::Next apply(double& state, const Input& input) const {
    ++*applies;
    state += input.sum;
    return {.again = input.round + 1 < rounds};
  }
};

TEST(Gas, SharesWhatIsEqualCollapsesWhatIsCloseAndPartsWhereNeitherPays) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db", {false});
  database.generate({.scale = 8, .versions = 40, .change = 0.001});
  std::atomic<std::uint64_t> applies = 0;
  std::vector<double> last;
  const auto run = [&](std::uint64_t rounds, const RunOptions& options) {
    applies = 0;
    return database.run(
        Smooth{{}, rounds, &applies}, "::HEAD",
        [&](const Version&, const gas::States<double>& states) {
          last.clear();
          states.for_each([&](const Key&, double state) { last.push_back(state); });
        },
        options);
  };
  EXPECT_EQ(run(1, {.engine = Engine::kairos}).shared_versions, 40);
  EXPECT_LT(applies, 256 * 3);

  run(10, {.engine = Engine::traveler});
  const std::vector<double> exact = last;
  EXPECT_EQ(run(10, {.engine = Engine::kairos}).shared_versions, 0);
  for (std::size_t v = 0; v < exact.size(); ++v) EXPECT_NEAR(last[v], exact[v], 1e-12);

  const RunStats collapsed = run(10, {.collapse = 0.02});
  EXPECT_EQ(collapsed.shared_versions, 40);
  EXPECT_TRUE(collapsed.collapse_loss > 0 && collapsed.collapse_loss <= 0.02);
  for (std::size_t v = 0; v < exact.size(); ++v)
    EXPECT_NEAR(last[v], exact[v], exact[v] * 10 * collapsed.collapse_loss);
}

}  // namespace
}  // namespace varve::testing
