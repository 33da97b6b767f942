#include <dlfcn.h>
#include <algorithm>
#include <filesystem>
#include <map>

#include "replication/placement/packing.h"
#include "replication/placement/solver/covering.h"
#include "varve/error.h"

namespace varve::placement {
namespace {

/// Items by size, from the largest.
using Kinds = std::map<std::uint64_t, std::vector<std::uint32_t>, std::greater<>>;

SolveCovering* load_solver() {
  static const char kHere = 0;
  Dl_info library = {};
  ::dladdr(&kHere, &library);
  void* module = ::dlopen(
      std::filesystem::path(library.dli_fname).replace_filename(VARVE_SOLVER).c_str(), RTLD_NOW);
  if (void* function = module != nullptr ? ::dlsym(module, "varve_solve_covering") : nullptr)
    return reinterpret_cast<SolveCovering*>(function);
  throw Error(ErrorKind::not_found, std::string("the solver cannot be loaded: ") + ::dlerror(),
              "install Varve again, with CBC (coinor-libcbc3)");
}

/// Each way to fill the room that is left with the kinds from `kind` on, where the smallest takes
/// all that it can.
void add_fillings(const Kinds& kinds, Kinds::const_iterator kind, std::uint64_t room,
                  Covering::Column& filling, std::vector<Covering::Column>& columns) {
  if (kind == kinds.end()) return columns.push_back(filling);
  const auto most =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(room / kind->first, kind->second.size()));
  for (std::uint32_t count = std::next(kind) == kinds.end() ? most : 0; count <= most; ++count) {
    filling.supply.push_back(count);
    add_fillings(kinds, std::next(kind), room - count * kind->first, filling, columns);
    filling.supply.pop_back();
  }
}

bool is_outdone(std::span<const Bin> bins, const Bin& bin) {
  return std::ranges::any_of(bins, [&](const Bin& other) {
    return other.bytes >= bin.bytes && other.cost <= bin.cost &&
           (other.bytes > bin.bytes || other.cost < bin.cost || &other < &bin);
  });
}

/// Each kind on its own, in the fallback that is cheapest for it.
Packing fall_back(const Kinds& kinds, std::span<const Bin> bins) {
  Packing packing{{}, false};
  for (const auto& [bytes, items] : kinds) {
    const auto cost = [size = bytes, count = items.size()](const Bin& bin) {
      const std::uint64_t fit = bin.is_fallback ? bin.bytes / size : 0;
      const std::uint64_t needed = fit == 0 ? 0 : (count + fit - 1) / fit;
      return std::pair(fit == 0, bin.cost * static_cast<double>(needed));
    };
    const auto best = std::ranges::min_element(bins, {}, cost);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (i % (best->bytes / bytes) == 0)
        packing.bins.push_back({static_cast<std::size_t>(best - bins.begin()), {}});
      packing.bins.back().items.push_back(items[i]);
    }
  }
  return packing;
}

}  // namespace

Packing pack(std::span<const std::uint64_t> items, std::span<const Bin> bins,
             std::chrono::milliseconds time_limit) {
  Kinds kinds;
  for (auto item = static_cast<std::uint32_t>(items.size()); item-- > 0;)
    kinds[items[item]].push_back(item);
  Covering problem{{}, {}, std::chrono::duration<double>(time_limit).count()};
  for (const auto& [bytes, alike] : kinds)
    problem.demand.push_back(static_cast<std::uint32_t>(alike.size()));
  std::vector<std::size_t> bin_of_column;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    // Costs are millionths, and all the fractions together stay under one of those.
    Covering::Column filling{bins[i].cost + 0.5 / static_cast<double>(items.size()), {}};
    if (!is_outdone(bins, bins[i]))
      add_fillings(kinds, kinds.begin(), bins[i].bytes, filling, problem.columns);
    bin_of_column.resize(problem.columns.size(), i);
  }
  static SolveCovering* const kSolve = load_solver();
  if (time_limit.count() > 0) kSolve(problem);
  if (problem.taken.empty()) return fall_back(kinds, bins);

  Packing packing{{}, problem.is_optimal};
  for (std::size_t column = problem.columns.size(); column-- > 0;) {
    for (std::uint32_t copy = 0; copy < problem.taken[column]; ++copy) {
      Packing::Filled filled{bin_of_column[column], {}};
      auto supply = problem.columns[column].supply.begin();
      for (auto& [bytes, left] : kinds) {
        for (std::uint32_t count = *supply++; count > 0 && !left.empty(); --count, left.pop_back())
          filled.items.push_back(left.back());
      }
      if (!filled.items.empty()) packing.bins.push_back(std::move(filled));
    }
  }
  return packing;
}

}  // namespace varve::placement
