#include <fmt/format.h>
#include <algorithm>

#include "engines/algorithms/names.h"
#include "storage/util/text.h"

namespace varve::engines {
namespace {

class SettingsReader {
 public:
  SettingsReader(Properties given, std::string_view prefix)
      : given_(std::move(given)), prefix_(prefix) {}

  template <class Settings>
  void read(Settings& settings) {
    if constexpr (requires { settings.iterations; }) read_iterations(settings);
    if constexpr (requires { settings.damping; }) read_number("damping", settings.damping);
    if constexpr (requires { settings.tolerance; }) read_number("tolerance", settings.tolerance);
    if constexpr (requires { settings.p; }) read_number("p", settings.p);
    if constexpr (requires { settings.weight; }) settings.weight = text("weight", settings.weight);
    if constexpr (requires { settings.source; }) settings.source = source();
    if constexpr (requires { settings.left_label; }) {
      require("left", "name the label of one side, or 'even' for the even integer keys");
      if (std::string left = text("left", ""); left != "even")
        settings.left_label = std::move(left);
    }
    if constexpr (requires { settings.direction; }) settings.direction = direction();
  }

  void refuse_the_rest(std::string_view algorithm) const {
    if (given_.empty()) return;
    const std::string& name = given_.begin()->first;
    fail(fmt::format("{} does not take {}{}", algorithm, prefix_, storage::printable(name)),
         storage::suggest(name, taken_, "see 'varve run --help'"));
  }

 private:
  [[noreturn]] static void fail(const std::string& what, std::string hint) {
    throw Error(ErrorKind::invalid_argument, what, std::move(hint));
  }

  [[noreturn]] void refuse(const char* name, const Value& value, const char* hint) const {
    fail(fmt::format("{}{} cannot be {}", prefix_, name, storage::in_quotes(value.to_string())),
         hint);
  }

  void require(const char* name, const char* hint) const {
    if (!given_.contains(name)) fail(fmt::format("{}{} is required", prefix_, name), hint);
  }

  Value take(const char* name, Value otherwise) {
    taken_.emplace_back(name);
    const auto found = given_.extract(name);
    return found ? found.mapped() : std::move(otherwise);
  }

  void read_number(const char* name, double& number) {
    const Value value = take(name, number);
    if (!value.is_number()) refuse(name, value, "give a number");
    number = value.number();
  }

  std::string text(const char* name, const std::string& otherwise) {
    const Value value = take(name, otherwise);
    if (value.type() != Value::Type::text) refuse(name, value, "give text");
    return value.text();
  }

  template <class Settings>
  void read_iterations(Settings& settings) {
    const bool is_given = given_.contains("iterations");
    const Value rounds = take("iterations", {});
    if (!is_given) return;
    if (requires { settings.tolerance; } && given_.contains("tolerance"))
      fail(fmt::format("{0}iterations and {0}tolerance exclude each other", prefix_),
           "keep one of them");
    if (rounds.type() != Value::Type::integer || rounds.integer() < 0 ||
        rounds.integer() > 1'000'000)
      refuse("iterations", rounds, "give a whole number from 0 to 1,000,000");
    settings.iterations = static_cast<unsigned>(rounds.integer());
  }

  Key source() {
    require("source", "name the vertex to start from");
    const Value key = take("source", {});
    if (key.type() != Value::Type::integer && key.type() != Value::Type::text)
      refuse("source", key, "give a vertex's key, which is an integer or text");
    return key.to_string();
  }

  Direction direction() {
    const std::string way = text("direction", "out");
    if (way == "out") return Direction::out;
    if (way != "in" && way != "both") refuse("direction", way, "choose out, in or both");
    return way == "in" ? Direction::in : Direction::both;
  }

  Properties given_;
  std::string_view prefix_;
  std::vector<std::string> taken_;
};

}  // namespace

const std::vector<std::string>& algorithm_names() {
  static const std::vector<std::string> kNames = {"pagerank", "tunkrank", "bfs",       "sssp",
                                                  "wcc",      "scc",      "triangles", "kcore",
                                                  "lcc",      "cdlp",     "matching",  "degree"};
  return kNames;
}

Algorithm algorithm_named(std::string_view name, Properties settings, std::string_view prefix) {
  static const std::vector<Algorithm> kUsual = {PageRank(), TunkRank(), Bfs(),       Sssp(),
                                                Wcc(),      Scc(),      Triangles(), KCore(),
                                                Lcc(),      Cdlp(),     Matching(),  Degree()};
  const auto& names = algorithm_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw Error(
        ErrorKind::invalid_argument, "there is no algorithm " + storage::in_quotes(name),
        storage::suggest(name, names, fmt::format("choose one of {}", fmt::join(names, ", "))));
  Algorithm algorithm = kUsual[static_cast<std::size_t>(found - names.begin())];
  SettingsReader reader(std::move(settings), prefix);
  std::visit([&](auto& each) { reader.read(each); }, algorithm);
  reader.refuse_the_rest(name);
  return algorithm;
}

}  // namespace varve::engines
