#include "engines/explanation.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "engines/engine_choice.h"
#include "storage/util/text.h"

namespace varve::engines {

void Explanation::count(std::vector<Entry>& entries, const Entry& more) {
  const auto known = std::ranges::find_if(entries, [&](const Entry& entry) {
    return entry.engine == more.engine && entry.because == more.because;
  });
  if (known == entries.end()) return entries.push_back(more);
  known->versions += more.versions;
}

void Explanation::note_choice(Engine engine, const char* because, const Version& first,
                              std::uint64_t versions) {
  count(choices_, {engine, because, first.id, versions});
}

void Explanation::note_fresh_run(const char* because, const Version& version) {
  if (because != nullptr) return count(fresh_runs_, {Engine::incremental, because, version.id, 1});
  ++repaired_;
}

void Explanation::add_to(RunStats& stats, const RunOptions& options) const {
  const auto add_line = [&](const Entry& entry, const char* how) {
    stats.explanation.push_back(fmt::format("{} ran {}{}, first {}: {}", engine_name(entry.engine),
                                            storage::counted(entry.versions, "version"), how,
                                            storage::short_id(entry.first), entry.because));
  };
  std::map<Engine, std::uint64_t> totals = {{Engine::traveler, 0}};
  for (const Entry& entry : choices_) {
    totals[entry.engine] += entry.versions;
    add_line(entry, "");
  }
  if (totals.contains(Engine::incremental))
    stats.explanation.push_back("incremental repaired " + storage::counted(repaired_, "version"));
  for (const Entry& entry : fresh_runs_) add_line(entry, " afresh");
  const Engine busiest =
      std::ranges::max_element(totals, {}, [](const auto& total) { return total.second; })->first;
  stats.engine = engine_name(options.engine == Engine::automatic ? busiest : options.engine);
  stats.repaired_versions = repaired_;
}

}  // namespace varve::engines
