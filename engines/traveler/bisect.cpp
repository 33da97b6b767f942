#include "engines/traveler/bisect.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engines/algorithms/change_tracker.h"
#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"
#include "engines/traveler/traveler.h"
#include "storage/typed_edges.h"
#include "storage/util/heartbeat.h"
#include "storage/util/report_progress.h"

namespace varve::engines {
namespace {

using Differences = std::vector<AnswerChange::Difference>;

struct Probe {
  std::size_t position = 0;
  Version version;
  Answer answer;  ///< In key order.
};

Answer answer_of(const Result& result, const BisectOptions& options) {
  Answer answer;
  if (options.answer) {
    answer = options.answer(result);
    std::ranges::sort(answer, {}, &Answer::value_type::first);
  } else {
    result.for_each([&](const Key& key, const Value& value) { answer.emplace_back(key, value); });
  }
  return answer;
}

/// How far apart two values are. Only reals can be near.
double gap(const Value& a, const Value& b) {
  if (a == b) return 0;
  const bool reals = a.type() == Value::Type::real && b.type() == Value::Type::real;
  return reals && !std::isnan(a.real() - b.real()) ? std::abs(a.real() - b.real()) : INFINITY;
}

Differences compare(const Answer& before, const Answer& after, double tolerance) {
  Differences differences;
  for (auto a = before.begin(), b = after.begin(); a != before.end() || b != after.end();) {
    const bool in_before = b == after.end() || (a != before.end() && a->first <= b->first);
    const bool in_after = a == before.end() || (b != after.end() && b->first <= a->first);
    const Key& name = in_before ? a->first : b->first;
    const Value was = in_before ? (a++)->second : Value();
    const Value now = in_after ? (b++)->second : Value();
    if (gap(was, now) > tolerance) differences.push_back({name, was, now});
  }
  return differences;
}

double widest_gap(const Probe& before, const Probe& after) {
  double widest = 0;
  for (const auto& [name, was, now] : compare(before.answer, after.answer, 0))
    widest = std::max(widest, gap(was, now));
  return widest;
}

}  // namespace

void bisect_answers(std::size_t count, double tolerance, bool scan, const BisectCallback& on_change,
                    storage::FunctionRef<std::pair<Version, Answer>(std::size_t)> answer_at) {
  const auto probe = [&](std::size_t position) {
    auto [version, answer] = answer_at(position);
    return Probe{position, std::move(version), std::move(answer)};
  };
  const auto report = [&](const Probe& before, const Probe& after) {
    Differences differences = compare(before.answer, after.answer, tolerance);
    if (!differences.empty()) on_change({after.version, std::move(differences)});
  };
  if (count < 2) return;

  Probe low = probe(0);
  if (scan) {
    while (low.position + 1 < count) {
      Probe next = probe(low.position + 1);
      report(low, next);
      low = std::move(next);
    }
    return;
  }
  Probe high = probe(count - 1);
  while (high.position - low.position > 1) {
    if (widest_gap(low, high) <= tolerance) return;
    Probe middle = probe((low.position + high.position) / 2);
    // Ranks may drift by steps within the tolerance, so the half that moved more is the better bet.
    const double first_half = widest_gap(low, middle);
    const bool in_first = tolerance == 0 ? first_half > 0 : first_half >= widest_gap(middle, high);
    (in_first ? high : low) = std::move(middle);
  }
  report(low, high);
}

RunStats bisect(const std::shared_ptr<const storage::Store>& store, const Algorithm& algorithm,
                std::span<const storage::VersionNumber> versions, const BisectCallback& on_change,
                const BisectOptions& options) {
  Traveler traveler(storage::only_types(store, options.run.edge_types), store->names(),
                    options.run.memory_bytes);
  ChangeTracker tracker(algorithm);
  RunStats stats{.engine = "traveler"};
  const std::size_t runs = options.scan ? versions.size() : std::bit_width(versions.size()) + 2;
  const auto beat = [&] {
    storage::report_progress(options.run.progress, {"Running", stats.versions, runs});
  };
  const auto answer_at = [&](std::size_t position) {
    beat();
    const storage::Heartbeat heartbeat(beat);
    Stopwatch clock;
    GraphContext& context = traveler.switch_to(versions[position]);
    (stats.versions == 0 ? stats.open_seconds : stats.switch_seconds) += clock.lap();
    const auto values = result_of(algorithm, context, compute(algorithm, context));
    stats.compute_seconds += clock.lap();
    std::pair<Version, Answer> made;
    tracker.deliver(context.version(), *values, [&](const Version& version, const Result& result) {
      made = {version, answer_of(result, options)};
    });
    stats.output_seconds += clock.lap();
    ++stats.versions;
    return made;
  };
  bisect_answers(versions.size(), tolerance_of(algorithm), options.scan, on_change, answer_at);
  return stats;
}

}  // namespace varve::engines
