#include "engines/algorithms/settings.h"

#include <fmt/core.h>
#include "storage/util/text.h"

namespace varve::engines {
namespace {

void require_in_range(bool holds, const char* name, double value, const char* hint) {
  if (!holds)
    throw Error(ErrorKind::invalid_argument, fmt::format("{} {} is out of range", name, value),
                hint);
}

/// Closer to 1, convergence may take millions of rounds.
constexpr double kHighestDamping = 0.9999;

}  // namespace

void check_options(const RunOptions& options) {
  require_in_range(options.collapse >= 0 && options.collapse < 1, "the collapse", options.collapse,
                   "give one from 0 to under 1, such as 1e-4");
  if (options.collapse > 0 && options.engine != Engine::kairos &&
      options.engine != Engine::automatic) {
    throw Error(ErrorKind::invalid_argument, "only the kairos engine collapses states",
                "choose that engine, or do not collapse");
  }
  if (options.repair != Repair::automatic &&
      (options.collapse > 0 ||
       (options.engine != Engine::incremental && options.engine != Engine::automatic))) {
    throw Error(ErrorKind::invalid_argument, "only the incremental engine repairs",
                "choose that engine, or leave repairs automatic");
  }
}

const Key& required_source(const std::optional<Key>& source) {
  if (!source)
    throw Error(ErrorKind::invalid_argument, "the search has no source",
                "give the key to start from, as in Bfs{.source = 7}");
  return *source;
}

void check_settings(const Algorithm& algorithm, const RunOptions& options) {
  const auto check = [&]<class Settings>(const Settings& settings) {
    if constexpr (requires { settings.source; }) required_source(settings.source);
    constexpr bool kRanks = requires { settings.tolerance; };
    if constexpr (kRanks)
      require_in_range(settings.tolerance > 0, "the tolerance", settings.tolerance,
                       "give one above 0, such as 1e-6");
    if constexpr (std::same_as<Settings, TunkRank>)
      require_in_range(settings.p >= 0 && settings.p <= kHighestDamping, "the chance p", settings.p,
                       "give one from 0 to 0.9999");
    bool collapses = kRanks || std::same_as<Settings, Sssp>;
    if constexpr (std::same_as<Settings, PageRank>) {
      require_in_range(
          settings.damping >= 0 && settings.damping <= (settings.iterations ? 1 : kHighestDamping),
          "the damping", settings.damping,
          "give one from 0 to 0.9999, or up to 1 with a fixed number of iterations");
      collapses = !settings.iterations;
    }
    if (options.collapse > 0 && !collapses) {
      throw Error(ErrorKind::invalid_argument,
                  "this algorithm has only exact answers, so nothing can collapse",
                  "collapse with sssp, tunkrank, or pagerank with a tolerance");
    }
  };
  std::visit(check, algorithm);
}

std::vector<std::string> doubtful_settings(const Algorithm& algorithm,
                                           const storage::Names& names) {
  using storage::in_quotes;
  std::vector<std::string> notes;
  const auto check = [&](const auto& settings) {
    if constexpr (requires { settings.source; }) {
      const Key& source = required_source(settings.source);
      if (!names.keys.find(storage::KeyView(source)))
        notes.push_back("no version has the source " + in_quotes(source.to_string()));
    }
    if constexpr (requires { settings.weight; }) {
      if (!settings.weight.empty() && !names.find_name(settings.weight))
        notes.push_back(fmt::format("no edge has the property {}, so each counts 1",
                                    in_quotes(settings.weight)));
    }
    if constexpr (requires { settings.left_label; }) {
      if (settings.left_label && !names.find_name(*settings.left_label))
        notes.push_back("no vertex has the label " + in_quotes(*settings.left_label));
    }
  };
  std::visit(check, algorithm);
  return notes;
}

std::vector<std::string> doubtful_options(const RunOptions& options, const storage::Names& names) {
  std::vector<std::string> notes;
  for (const std::string& type : options.edge_types) {
    if (!type.empty() && !names.find_name(type))
      notes.push_back("no edge has the type " + storage::in_quotes(type));
  }
  return notes;
}

}  // namespace varve::engines
