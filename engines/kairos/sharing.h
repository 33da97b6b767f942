// How each algorithm shares its work within a group. Each delivers every version, in order.
#pragma once

#include "engines/algorithms/pagerank/pagerank.h"
#include "engines/kairos/group_run.h"

namespace varve::engines {

void share_degrees(GroupRun& run, const Degree& settings);
void share_hops(GroupRun& run, const Bfs& settings);
/// Returns the largest relative error that collapsing may have left.
double share_distances(GroupRun& run, const Sssp& settings, double collapse);
void share_weak_components(GroupRun& run);
void share_strong_components(GroupRun& run);
void share_matching(GroupRun& run, const Matching& settings);
/// Triangles, or else the clustering coefficient.
void share_links(GroupRun& run, bool triangles);
void share_cores(GroupRun& run);
void share_communities(GroupRun& run, const Cdlp& settings, std::size_t memory_bytes);
/// Returns the largest L1 error that collapsing may have left.
double share_ranks(GroupRun& run, const Ranking& ranking, double collapse,
                   std::size_t memory_bytes);

}  // namespace varve::engines
