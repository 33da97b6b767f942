#include "engines/csm/collector.h"

#include <fmt/format.h>

#include "engines/csm/gathered_values.h"
#include "engines/stopwatch.h"
#include "storage/catalog/version_record.h"
#include "storage/util/text.h"

namespace varve::engines {

Collector::Collector(const std::optional<Algorithm>& algorithm, const ResultCallback& on_result)
    : algorithm_(algorithm), on_result_(on_result), tracker_(algorithm.value_or(Wcc())) {
  stats_.engine = "csm";
}

void Collector::start(const std::vector<Version>& versions, std::uint32_t parts) {
  versions_ = versions;
  parts_ = parts;
  values_.clear();
}

void Collector::add_values(std::string_view values) { values_ += values; }

void Collector::finish_version(const VersionReport& report) {
  Stopwatch clock;
  const Version& version = versions_.at(stats_.versions);
  tracker_.deliver(version, *gather_values(values_, algorithm_, version), on_result_);
  values_.clear();
  stats_.output_seconds += clock.lap();
  (stats_.versions++ == 0 ? stats_.open_seconds : stats_.switch_seconds) += report.load_seconds;
  stats_.compute_seconds += report.compute_seconds;
  stats_.rounds += report.rounds;
  stats_.bytes += report.bytes;
  stats_.peak_bytes = std::max(stats_.peak_bytes, report.peak_bytes);
  warm_versions_ += report.was_warm ? 1 : 0;
  if (report.resumed_round != 0)
    stats_.notes.push_back(fmt::format("version {} went on from its checkpoint after round {}",
                                       storage::short_id(version.id), report.resumed_round));
}

ClusterStats Collector::stats() const {
  ClusterStats stats = stats_;
  stats.explanation = {
      fmt::format("csm ran {} in {}; {} started from the state of the version before",
                  storage::counted(stats.versions, "version"), storage::counted(parts_, "part"),
                  warm_versions_)};
  return stats;
}

}  // namespace varve::engines
