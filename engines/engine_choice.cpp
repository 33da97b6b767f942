#include "engines/engine_choice.h"

#include <fmt/format.h>

#include "storage/hybrid/switch_costs.h"

namespace varve::engines {
namespace {

/// The shares are about where the engines break even, on the workloads of bench/.
struct Fits {
  EngineFit operator()(const PageRank& settings) const {
    if (settings.iterations) return {"pagerank with a fixed number of iterations", {{0.12}}};
    return {"pagerank", {{0.12}}, 0.25};
  }
  EngineFit operator()(const TunkRank& /*settings*/) const { return {"tunkrank", {{0.06}}, 0.02}; }
  EngineFit operator()(const Bfs& /*settings*/) const {
    return {"bfs", {{0.06, 4}}, 0.03, 0.004, {}, 0.0004};
  }
  EngineFit operator()(const Sssp& /*settings*/) const {
    return {"sssp", {{0.06, 8}}, 0.1, 0.004, 0.004};
  }
  EngineFit operator()(const Wcc& /*settings*/) const {
    return {"wcc", {{0.06, 4}}, 1, 0.004, {}, 0.0004};
  }
  EngineFit operator()(const Scc& /*settings*/) const { return {"scc", {{0.06, 4}}}; }
  EngineFit operator()(const Triangles& /*settings*/) const {
    return {"triangles", {{0.05, 12}}, 0.04, 1};
  }
  EngineFit operator()(const Lcc& /*settings*/) const { return {"lcc", {{0.05, 12}}, 0.04, 1}; }
  EngineFit operator()(const KCore& /*settings*/) const { return {"kcore", {{0.005}}}; }
  EngineFit operator()(const Cdlp& /*settings*/) const { return {"cdlp", {{0.005}}}; }
  EngineFit operator()(const Matching& /*settings*/) const { return {"matching", {{0.06, 4}}}; }
  EngineFit operator()(const Degree& /*settings*/) const { return {"degree", {{0.06, 4}}, 1, 1}; }
};

/// With fewer versions, building a group costs more than it saves.
constexpr std::size_t kFewestInGroup = 4;
/// Past this share of the graph, switching costs more than any repair saves.
constexpr double kLargeStep = 0.04;
constexpr std::uint64_t kFewEdgesPerVertex = 3;
constexpr unsigned kMostFailedRepairs = 2;
/// A step this small, in churn, is small in any graph.
constexpr double kSmallStep = 256;

bool is_within(std::uint64_t step, double share, const storage::VersionRecord& version) {
  return share > 0 &&
         static_cast<double>(step) <= share * static_cast<double>(version.size()) + kSmallStep;
}

/// But for a few removals.
bool only_grows(std::uint64_t step, const storage::VersionRecord& from,
                const storage::VersionRecord& to) {
  return static_cast<double>(from.size() + step) <= static_cast<double>(to.size()) + kSmallStep;
}

EngineChoice choose_freely(const storage::VersionSource& store,
                           std::span<const storage::VersionNumber> rest, const EngineFit& fit,
                           GroupLimits limits, const RunSoFar& so_far) {
  storage::VersionRecord first = store.version(rest.front());
  std::optional<storage::VersionRecord> near;
  if (rest.size() > 1)
    near = store.version(rest[1]);
  else if (so_far.repaired != nullptr)
    near = *so_far.repaired;
  if (!near)
    return {Engine::traveler, {std::move(first)}, "there is no other version to share work with"};

  const std::uint64_t step = storage::cost_to_walk(store, first, *near);
  const bool on_line = near->base == first.number || first.base == near->number;
  const bool repairs =
      fit.repair_share && is_within(step, std::min(*fit.repair_share, kLargeStep), first);
  const bool failing = so_far.failed_repairs >= kMostFailedRepairs;
  const bool is_sparse = first.version.edge_count < kFewEdgesPerVertex * first.version.vertex_count;
  const double group_share = is_sparse || only_grows(step, first, *near)
                                 ? fit.group_share
                                 : fit.dense_group_share.value_or(fit.group_share);
  if (repairs && on_line && !failing &&
      (is_within(step, group_share, first) || (so_far.repaired != nullptr && fit.group_share > 0)))
    return {Engine::incremental, {std::move(first)}, "they lie on a line, in small steps"};

  if (fit.groups &&
      (!is_sparse || !fit.sparse_group_share || is_within(step, *fit.sparse_group_share, first))) {
    auto group = next_group(store, rest, limits);
    if (group.size() >= kFewestInGroup) {
      const char* because = !fit.repair_share ? "they are alike, and this algorithm has no repair"
                            : failing         ? "they are alike, and repairs had spread too far"
                            : on_line ? "they are alike, and each step changes much of the answer"
                                      : "they are alike, and do not lie on a line";
      return {Engine::kairos, std::move(group), because};
    }
  }
  if (repairs || so_far.repaired != nullptr)
    return {Engine::incremental,
            {std::move(first)},
            "too few were alike for a group, and the last answer may serve"};
  return {Engine::traveler, {std::move(first)}, "too few were alike to share work"};
}

}  // namespace

EngineFit fit_of(const Algorithm& algorithm) { return std::visit(Fits(), algorithm); }

const char* engine_name(Engine engine) {
  constexpr std::array kNames = {"auto", "traveler", "kairos", "incremental"};
  return kNames.at(static_cast<std::size_t>(engine));
}

void check_engine(const EngineFit& fit, const RunOptions& options) {
  const bool groups = options.engine == Engine::kairos || options.collapse > 0;
  const bool repairs = options.engine == Engine::incremental || options.repair != Repair::automatic;
  if ((groups && !fit.groups) || (repairs && !fit.repair_share)) {
    throw Error(
        ErrorKind::invalid_argument,
        fmt::format("the {} engine cannot run {}", groups ? "kairos" : "incremental", fit.name),
        fmt::format("choose traveler{}{}, or auto", fit.groups ? ", kairos" : "",
                    fit.repair_share ? ", incremental" : ""));
  }
}

EngineChoice choose_engine(const storage::VersionSource& store,
                           std::span<const storage::VersionNumber> rest, const EngineFit& fit,
                           const RunOptions& options, const RunSoFar& so_far) {
  constexpr const char* kAsked = "it was asked for";
  GroupLimits limits = fit.groups.value_or(GroupLimits());
  limits.memory_bytes = options.memory_bytes;
  if (options.engine == Engine::kairos || options.collapse > 0) {
    auto group = next_group(store, rest, limits);
    if (group.size() > 1) return {Engine::kairos, std::move(group), kAsked};
    return {Engine::traveler, std::move(group), "kairos found no version like it"};
  }
  if (options.repair != Repair::automatic)
    return {Engine::incremental, {store.version(rest.front())}, kAsked};
  if (options.engine != Engine::automatic)
    return {options.engine, {store.version(rest.front())}, kAsked};
  return choose_freely(store, rest, fit, limits, so_far);
}

}  // namespace varve::engines
