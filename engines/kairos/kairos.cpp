#include "engines/kairos/kairos.h"

#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

struct Sharing {
  GroupRun& run;
  double collapse;
  std::size_t memory_bytes;
  double loss = 0;

  void operator()(const PageRank& settings) {
    loss = share_ranks(run, Ranking(settings), collapse, memory_bytes);
  }
  void operator()(const TunkRank& settings) {
    loss = share_ranks(run, Ranking(settings), collapse, memory_bytes);
  }
  void operator()(const Sssp& settings) { loss = share_distances(run, settings, collapse); }
  void operator()(const Bfs& settings) const { share_hops(run, settings); }
  void operator()(const Wcc& /*settings*/) const { share_weak_components(run); }
  void operator()(const Scc& /*settings*/) const { share_strong_components(run); }
  void operator()(const Triangles& /*settings*/) const { share_links(run, true); }
  void operator()(const Lcc& /*settings*/) const { share_links(run, false); }
  void operator()(const KCore& /*settings*/) const { share_cores(run); }
  void operator()(const Cdlp& settings) const { share_communities(run, settings, memory_bytes); }
  void operator()(const Degree& settings) const { share_degrees(run, settings); }
  void operator()(const Matching& settings) const { share_matching(run, settings); }
};

}  // namespace

double share_work(GroupRun& run, const Algorithm& algorithm, double collapse,
                  std::size_t memory_bytes) {
  Sharing sharing{run, collapse, memory_bytes};
  std::visit(sharing, algorithm);
  return sharing.loss;
}

}  // namespace varve::engines
