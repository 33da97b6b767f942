#include <fmt/format.h>

#include "engines/algorithms/compute.h"
#include "engines/algorithms/settings.h"
#include "query/procedures/procedures.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

/// A call's arguments: a source if it has one, and a map with the names of the command's flags.
class Settings {
 public:
  explicit Settings(Arguments arguments) {
    for (const Datum& argument : arguments) {
      if (!argument.is<Map>()) given_["source"] = argument;
      for (std::size_t i = 0; argument.is<Map>() && i < argument.items().size(); ++i)
        given_[argument.parts().names[i]] = argument.items()[i];
    }
  }

  Algorithm fill(Algorithm algorithm) && {
    std::visit([&](auto& settings) { read(settings); }, algorithm);
    if (!given_.empty())
      fail("the algorithm has no setting " + storage::in_quotes(given_.begin()->first));
    engines::check_settings(algorithm, {});
    return algorithm;
  }

 private:
  [[noreturn]] static void fail(const std::string& what) {
    throw QueryError("ArgumentError: InvalidArgumentValue", what,
                     "name the settings as the flags of 'varve run', as in algo.sssp({source: 'a', "
                     "weight: 'km'})");
  }

  std::optional<Datum> take(const char* name, Types types) {
    const auto found = given_.extract(name);
    if (found && (found.mapped().is_null() || !may_be(found.mapped().type(), types)))
      fail(fmt::format("the setting {} cannot be {}", name, type_name(found.mapped().type())));
    return found ? std::optional(found.mapped()) : std::nullopt;
  }

  void read_number(const char* name, double& number) {
    number = take(name, kNumbers).value_or(number).number();
  }
  std::string text(const char* name, const std::string& otherwise) {
    return take(name, types_of(Type::text)).value_or(otherwise).as<std::string>();
  }

  template <class Each>
  void read(Each& settings) {
    if constexpr (requires { settings.damping; }) read_number("damping", settings.damping);
    if constexpr (requires { settings.tolerance; }) read_number("tolerance", settings.tolerance);
    if constexpr (requires { settings.p; }) read_number("p", settings.p);
    if constexpr (requires { settings.weight; }) settings.weight = text("weight", settings.weight);
    if constexpr (requires { settings.iterations; }) {
      const auto rounds = take("iterations", types_of(Type::integer));
      if (rounds && (rounds->number() < 0 || rounds->number() > 1e6))
        fail("the iterations are not from 0 to 1,000,000");
      if (rounds) settings.iterations = static_cast<unsigned>(rounds->number());
    }
    if constexpr (requires { settings.source; }) {
      if (!given_.contains("source")) fail("the algorithm needs a source");
      settings.source = key_in(*take("source", kAnyType));
    }
    if constexpr (requires { settings.left_label; }) {
      if (!given_.contains("left"))
        fail("the algorithm needs the label of its left side, or 'even'");
      if (const std::string left = text("left", ""); left != "even") settings.left_label = left;
    }
    if constexpr (requires { settings.direction; }) {
      const std::string way = text("direction", "out");
      if (way != "out" && way != "in" && way != "both")
        fail("the direction is not out, in or both");
      settings.direction = way == "out"  ? Direction::out
                           : way == "in" ? Direction::in
                                         : Direction::both;
    }
  }

  std::map<std::string, Datum> given_;
};

Procedure procedure_of(const char* name, const Algorithm& usual) {
  const auto run = [usual](const Graph& graph, Guard& guard, Arguments arguments,
                           Procedure::Yield yield) {
    if (graph.is_edited())
      unsupported({}, "an algorithm on writes that are not committed",
                  "call it before the first write, or in a later statement");
    const Algorithm algorithm = Settings(arguments).fill(usual);
    const OpenGraph& open = graph.open();
    engines::GraphContext context(open.names());
    context.point_at(open.graph(), open.version().version, {open.graph().out()},
                     {open.graph().in()});
    guard.check_time();
    const auto values =
        engines::result_of(algorithm, context, engines::compute(algorithm, context));
    bool goes_on = true;
    values->for_each([&](const Key& key, const Value& value) {
      goes_on = goes_on && yield({Node{&graph, *context.find(key)}, to_datum(value)});
    });
  };
  return {std::string("algo.") + name,
          {{"source"}, {"settings", Type::map}},
          0,
          {{"node", Type::node}, {"value"}},
          run};
}

}  // namespace

std::vector<Procedure> algorithm_procedures() {
  return {procedure_of("pagerank", PageRank()),
          procedure_of("tunkrank", TunkRank()),
          procedure_of("bfs", Bfs()),
          procedure_of("sssp", Sssp()),
          procedure_of("wcc", Wcc()),
          procedure_of("scc", Scc()),
          procedure_of("triangles", Triangles()),
          procedure_of("kcore", KCore()),
          procedure_of("lcc", Lcc()),
          procedure_of("cdlp", Cdlp()),
          procedure_of("matching", Matching()),
          procedure_of("degree", Degree())};
}

}  // namespace varve::query
