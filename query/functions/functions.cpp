#include "query/functions/functions.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "storage/util/text.h"

namespace varve::query {

const Function& function_named(std::string_view name, Place place) {
  static const auto kByName = [] {
    std::map<std::string, const Function*> all;
    for (const auto group : {graph_functions(), list_functions(), number_functions(),
                             text_functions(), time_functions()}) {
      for (const Function& function : group) all[storage::lower_case(function.name)] = &function;
    }
    return all;
  }();
  const std::string lowered = storage::lower_case(name);
  if (const auto found = kByName.find(lowered); found != kByName.end()) return *found->second;
  for (const std::string_view family :
       {"duration", "localtime", "localdatetime", "time", "point"}) {
    if (storage::split(lowered, '.').front() == family)
      unsupported(place, std::string(family) + "()",
                  "use datetime(), date(), and their epochSeconds");
  }
  std::vector<std::string> names;
  names.reserve(kByName.size());
  for (const auto& [known, function] : kByName) names.emplace_back(function->name);
  syntax_error("UnknownFunction", place, "there is no function " + storage::in_quotes(name),
               storage::suggest(name, names, "the manual's page on queries lists them"));
}

Datum call(const Function& function, Arguments arguments, Guard& guard) {
  if (!function.sees_null && std::ranges::any_of(arguments, &Datum::is_null)) return {};
  for (std::size_t i = 0; i < std::min(arguments.size(), function.takes.size()); ++i) {
    if (!may_be(arguments[i].type(), function.takes[i]))
      wrong_type(std::string(function.name), arguments[i], "a value of another type",
                 "TypeError: InvalidArgumentValue");
  }
  return function.call(arguments, guard);
}

std::optional<Aggregation> aggregation_named(std::string_view name) {
  constexpr std::array<std::string_view, 10> kNames = {
      "count",          "sum",           "avg", "min", "max", "collect", "stdev", "stdevp",
      "percentiledisc", "percentilecont"};
  const auto* found = std::ranges::find(kNames, storage::lower_case(name));
  return found != kNames.end() ? std::optional(static_cast<Aggregation>(found - kNames.begin()))
                               : std::nullopt;
}

}  // namespace varve::query
