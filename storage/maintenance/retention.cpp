#include "storage/maintenance/retention.h"

#include <algorithm>

#include "storage/model/iso_time.h"

namespace varve::storage {
namespace {

constexpr std::int64_t kReflogSeconds = 30 * kSecondsPerDay;

struct Candidate {
  bool named = false;    ///< By a ref, which outweighs its time.
  bool reached = false;  ///< From the reflog, or as the parent of one that is wanted.
  bool forks = false;    ///< Two kept versions lead to it with no other between.
  bool kept = false;
  VersionNumber heir = 0;  ///< A kept version that leads to it with no other between.
  VersionNumber base = 0;
  std::vector<VersionNumber> ancestors;
};

/// A slip in the year must not cost the whole history.
void check_cut(const Store& store, const std::optional<Timestamp>& cut,
               const std::vector<VersionNumber>& tips) {
  Timestamp latest = Timestamp::now();
  for (const VersionNumber tip : tips) latest = std::max(latest, store.version(tip).version.time);
  if (!cut || cut->seconds - kSecondsPerDay <= latest.seconds) return;
  throw Error(ErrorKind::invalid_argument, "the cut " + cut->to_string() + " lies in the future",
              "check the year; to drop all that can go, give tomorrow's date");
}

std::vector<RefMove> unexpired_moves(const Store& store, const GcOptions& options) {
  const Timestamp limit =
      options.expire_reflog.value_or(Timestamp{Timestamp::now().seconds - kReflogSeconds});
  std::vector<RefMove> moves;
  read_reflog(store, [&](RefMove move) {
    if (move.time >= limit) moves.push_back(std::move(move));
    return true;
  });
  std::ranges::reverse(moves);
  return moves;
}

/// Keeping each fork keeps every merge base of the kept versions, and of their future children.
/// Returns whether it drops a version that was within reach.
bool choose(const Store& store, const std::optional<Timestamp>& drop_before,
            std::vector<Candidate>& versions) {
  bool cuts = false;
  for (VersionNumber number = versions.size() - 1; number > 0; --number) {
    Candidate& version = versions[number];
    const VersionRecord record = store.version(number);
    const bool wanted = version.named || (version.reached && drop_before <= record.version.time);
    version.kept = wanted || version.forks;
    cuts |= !version.kept && (version.reached || version.heir != 0);
    version.base = record.base;
    version.ancestors = record.nearest_ancestors();
    for (const VersionNumber parent : record.parents) versions[parent].reached |= wanted;

    const VersionNumber heir = version.kept ? number : version.heir;
    if (heir == 0) continue;
    for (const VersionNumber ancestor : version.ancestors) {
      Candidate& older = versions[ancestor];
      older.forks |= older.heir != 0 && older.heir != heir;
      older.heir = heir;
    }
  }
  return cuts;
}

}  // namespace

Retention plan_retention(const Store& store, const GcOptions& options) {
  std::vector<Candidate> versions(store.inventory().next_version);
  for (const VersionNumber tip : all_ref_tips(store)) versions.at(tip).named = true;
  check_cut(store, options.drop_before, all_ref_tips(store));
  Retention plan;
  plan.reflog = unexpired_moves(store, options);
  for (const RefMove& move : plan.reflog)
    versions.at(move.from).reached = versions.at(move.to).reached = true;
  plan.cuts = choose(store, options.drop_before, versions);

  plan.new_number.resize(versions.size());
  plan.kept_on_line.resize(versions.size());
  for (VersionNumber number = 1; number < versions.size(); ++number) {
    const Candidate& version = versions[number];
    if (version.kept) plan.new_number[number] = ++plan.kept;
    plan.kept_on_line[number] = version.kept ? number : plan.kept_on_line[version.base];
    if (version.kept || version.heir == 0) continue;
    for (const VersionNumber ancestor : version.ancestors) {
      if (versions[ancestor].kept) plan.bridges[version.heir].push_back(ancestor);
    }
  }

  std::erase_if(plan.reflog, [&](const RefMove& move) {
    return plan.new_number[move.to != 0 ? move.to : move.from] == 0;
  });
  for (RefMove& move : plan.reflog) {
    move.from = plan.new_number[move.from];
    move.to = plan.new_number[move.to];
  }
  return plan;
}

}  // namespace varve::storage
