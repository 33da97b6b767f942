#include "replication/sync/copy_versions.h"

#include <algorithm>
#include <set>

#include "storage/util/report_progress.h"

namespace varve::replication {
namespace {

/// Adds those of the ids that the peer lacks to `lacking`.
void find_lacking(Peer& peer, std::span<const VersionId> ids, std::set<VersionId>& lacking) {
  for (std::size_t at = 0; at < ids.size(); at += kVersionsPerCall) {
    const auto page = ids.subspan(at, std::min(kVersionsPerCall, ids.size() - at));
    const auto found = peer.has(page);
    for (std::size_t i = 0; i < page.size(); ++i) {
      if (!found[i]) lacking.insert(page[i]);
    }
  }
}

void make_distinct(std::vector<VersionId>& ids) {
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

/// Walks back in growing strides, so that one new version costs a few bytes and many cost few round
/// trips. Returns each after those that it needs.
std::vector<VersionId> plan_copy(Peer& from, Peer& to, std::vector<VersionId> tips,
                                 const ProgressCallback& progress) {
  std::set<VersionId> frontier;
  make_distinct(tips);
  find_lacking(to, tips, frontier);
  std::vector<VersionId> plan;
  for (std::size_t stride = 1; !frontier.empty(); stride = std::min(8 * stride, kVersionsPerCall)) {
    storage::report_progress(progress, {"Counting versions", plan.size()});
    const auto versions = from.ancestry(std::vector(frontier.begin(), frontier.end()), stride);
    std::vector<VersionId> needs;
    for (const Lineage& lineage : versions)
      needs.insert(needs.end(), lineage.needs.begin(), lineage.needs.end());
    make_distinct(needs);
    std::set<VersionId> lacking;
    find_lacking(to, needs, lacking);
    const std::size_t planned = plan.size();
    for (const Lineage& lineage : versions) {
      if (frontier.erase(lineage.version) == 0) continue;
      plan.push_back(lineage.version);
      std::ranges::copy_if(lineage.needs, std::inserter(frontier, frontier.end()),
                           [&](const VersionId& id) { return lacking.contains(id); });
    }
    if (plan.size() == planned)
      throw Error(ErrorKind::network, "the other side does not list the versions that it named",
                  "try again");
  }
  std::ranges::reverse(plan);
  return plan;
}

}  // namespace

void require_same_kind(const Refs& ours, const Refs& theirs) {
  if (ours.directed == theirs.directed) return;
  throw Error(ErrorKind::conflict, "one of the two databases is directed, and the other is not",
              "clone the other one into a new folder");
}

std::uint64_t copy_versions(Peer& from, Peer& to, std::vector<VersionId> tips,
                            const ProgressCallback& progress) {
  const auto plan = plan_copy(from, to, std::move(tips), progress);
  if (plan.empty()) return 0;
  const Partials partials = to.partials();
  std::uint64_t done = 0;
  for (std::size_t at = 0; at < plan.size(); at += kVersionsPerCall) {
    const auto page = std::span(plan).subspan(at, std::min(kVersionsPerCall, plan.size() - at));
    from.send({page, {}, partials}, [&](Chunk chunk) {
      done += static_cast<std::uint64_t>(std::ranges::count_if(chunk, &Piece::is_last));
      if (chunk.empty() || done > plan.size())
        throw Error(ErrorKind::network, "the other side does not send what was asked for",
                    "try again");
      to.receive(chunk);
      const Piece& last = chunk.back();
      storage::report_progress(
          progress, last.is_last() ? Progress{"Copying versions", done, plan.size()}
                                   : Progress{"Copying a large version", last.offset, last.size});
    });
  }
  return to.settle();
}

}  // namespace varve::replication
