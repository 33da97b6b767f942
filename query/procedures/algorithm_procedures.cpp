#include <fmt/format.h>

#include "engines/algorithms/compute.h"
#include "engines/algorithms/names.h"
#include "engines/algorithms/settings.h"
#include "query/procedures/procedures.h"
#include "query/values/cells.h"
#include "storage/util/heartbeat.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

/// A call's arguments: a source if it has one, and a map with the names of the command's flags.
Algorithm algorithm_in(const std::string& name, Arguments arguments) try {
  Properties settings;
  const auto set = [&](const std::string& setting, const Datum& given) {
    settings[setting] = given.is<Node>() ? Value(key_in(given)) : to_cell(given).value();
  };
  for (const Datum& argument : arguments) {
    if (!argument.is<Map>()) set("source", argument);
    for (std::size_t i = 0; argument.is<Map>() && i < argument.items().size(); ++i)
      set(argument.parts().names[i], argument.items()[i]);
  }
  Algorithm algorithm = engines::algorithm_named(name, std::move(settings));
  engines::check_settings(algorithm, {});
  return algorithm;
} catch (const Error& error) {
  throw QueryError("ArgumentError: InvalidArgumentValue", error.what(),
                   "name the settings as the flags of 'varve run', as in algo.sssp({source: 'a', "
                   "weight: 'km'})");
}

Procedure procedure_of(const std::string& name) {
  const auto run = [name](const Graph& graph, Guard& guard, Arguments arguments,
                          Procedure::Yield yield) {
    if (graph.is_edited())
      unsupported({}, "an algorithm on writes that are not committed",
                  "call it before the first write, or in a later statement");
    const Algorithm algorithm = algorithm_in(name, arguments);
    const OpenGraph& open = graph.open();
    engines::GraphContext context(open.names());
    context.point_at(open.graph(), open.version().version, {open.graph().out()},
                     {open.graph().in()});
    guard.check_time();
    const auto values = [&] {
      const auto beat = [&] { guard.check_time(); };
      const storage::Heartbeat heartbeat(beat);
      return engines::result_of(algorithm, context, engines::compute(algorithm, context));
    }();
    bool goes_on = true;
    values->for_each([&](const Key& key, const Value& value) {
      goes_on = goes_on && yield({Node{&graph, *context.find(key)}, to_datum(value)});
    });
  };
  return {"algo." + name,
          {{"source"}, {"settings", Type::map}},
          0,
          {{"node", Type::node}, {"value"}},
          run};
}

}  // namespace

std::vector<Procedure> algorithm_procedures() {
  std::vector<Procedure> procedures;
  std::ranges::transform(engines::algorithm_names(), std::back_inserter(procedures), procedure_of);
  return procedures;
}

}  // namespace varve::query
