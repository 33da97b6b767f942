#include "engines/algorithms/compute.h"

#include <fmt/core.h>

#include "engines/algorithms/bfs/bfs.h"
#include "engines/algorithms/degree/degree.h"
#include "engines/algorithms/pagerank/pagerank.h"
#include "engines/algorithms/slot_result.h"
#include "engines/algorithms/sssp/sssp.h"
#include "engines/algorithms/wcc/wcc.h"

namespace varve::engines {
namespace {

using Columns = std::vector<std::string>;
using Reals = SlotResult<double>;
using Counts = SlotResult<std::uint32_t>;
using Components = SlotResult<VertexRef>;

Columns columns(const PageRank& /*settings*/) { return {"top", "top_value"}; }
std::unique_ptr<Result> run(const PageRank& settings, GraphContext& context) {
  return std::make_unique<Reals>(context, pagerank(context, settings), [](const Reals& ranks) {
    const auto top = ranks.top(1);
    return top.empty() ? std::vector<Value>(2) : std::vector{Value(top[0].first), top[0].second};
  });
}

Columns columns(const Bfs& /*settings*/) { return {"reached", "farthest"}; }
std::unique_ptr<Result> run(const Bfs& settings, GraphContext& context) {
  return std::make_unique<Counts>(context, bfs(context, settings), Counts::count_and_largest);
}

Columns columns(const Sssp& /*settings*/) { return {"reached", "farthest"}; }
std::unique_ptr<Result> run(const Sssp& settings, GraphContext& context) {
  return std::make_unique<Reals>(context, sssp(context, settings), Reals::count_and_largest);
}

std::vector<Value> count_components(const Components& labels) {
  std::vector<std::uint32_t> sizes(labels.values().size());
  std::uint64_t components = 0;
  std::uint32_t largest = 0;
  for (Slot slot = 0; slot < sizes.size(); ++slot) {
    if (!labels.has_value(slot)) continue;
    const std::uint32_t size = ++sizes[static_cast<Slot>(labels.values()[slot])];
    components += size == 1;
    largest = std::max(largest, size);
  }
  return {components, largest};
}

Columns columns(const Wcc& /*settings*/) { return {"components", "largest"}; }
std::unique_ptr<Result> run(const Wcc& /*settings*/, GraphContext& context) {
  return std::make_unique<Components>(context, wcc(context), count_components);
}

Columns columns(const Degree& /*settings*/) { return {"max"}; }
std::unique_ptr<Result> run(const Degree& settings, GraphContext& context) {
  return std::make_unique<Counts>(context, degree(context, settings), [](const Counts& degrees) {
    return std::vector{Counts::count_and_largest(degrees).back()};
  });
}

}  // namespace

void check_settings(const Algorithm& algorithm) {
  const auto* rank = std::get_if<PageRank>(&algorithm);
  if (rank == nullptr) return;
  // Closer to 1, convergence may take millions of rounds.
  const double highest = rank->iterations ? 1 : 0.9999;
  if (!(rank->damping >= 0 && rank->damping <= highest)) {
    throw Error(ErrorKind::invalid_argument,
                fmt::format("the damping {} is out of range", rank->damping),
                "give one from 0 to 0.9999, or up to 1 with a fixed number of iterations");
  }
  if (!(rank->tolerance > 0)) {
    throw Error(ErrorKind::invalid_argument,
                fmt::format("the tolerance {} is out of range", rank->tolerance),
                "give one above 0, such as 1e-6");
  }
}

std::vector<std::string> doubtful_settings(const Algorithm& algorithm,
                                           const storage::Names& names) {
  std::vector<std::string> notes;
  const auto check = [&](const auto& settings) {
    if constexpr (requires { settings.source; }) {
      if (!names.keys.find(KeyView(settings.source))) {
        notes.push_back("no version has the source " +
                        storage::in_quotes(settings.source.to_string()));
      }
    }
    if constexpr (requires { settings.weight; }) {
      if (!names.find_name(settings.weight)) {
        notes.push_back(fmt::format("no edge has the property {}, so each counts 1",
                                    storage::in_quotes(settings.weight)));
      }
    }
  };
  std::visit(check, algorithm);
  return notes;
}

std::unique_ptr<Result> compute(const Algorithm& algorithm, GraphContext& context) {
  return std::visit([&](const auto& settings) { return run(settings, context); }, algorithm);
}

}  // namespace varve::engines

std::vector<std::string> varve::summary_columns(const Algorithm& algorithm) {
  return std::visit([](const auto& settings) { return engines::columns(settings); }, algorithm);
}
