#include "engines/csm/programs/built_in.h"

#include <fmt/format.h>

#include "engines/algorithms/weights.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::engines {

std::unique_ptr<detail::CsmRunner> built_in_runner(const Algorithm& algorithm) {
  return std::visit(
      [](const auto& settings) -> std::unique_ptr<detail::CsmRunner> {
        if constexpr (requires { runner_of(settings); }) return runner_of(settings);
        return nullptr;
      },
      algorithm);
}

double weight_of(const gas::EdgeView& edge, const std::string& property, bool bounded) {
  const auto found = edge.properties.find(property);
  if (found == edge.properties.end()) return 1;
  const Value& value = found->second;
  if (const double weight = as_weight(value, bounded); !std::isnan(weight)) return weight;
  throw Error(ErrorKind::bad_input,
              fmt::format("the {} {} is {}", storage::printable(property),
                          storage::in_quotes(value.to_string()), fault_of(value)),
              "name another property with --weight");
}

}  // namespace varve::engines
