#include "engines/algorithms/compute.h"

#include "engines/algorithms/bfs/bfs.h"
#include "engines/algorithms/cdlp/cdlp.h"
#include "engines/algorithms/degree/degree.h"
#include "engines/algorithms/kcore/kcore.h"
#include "engines/algorithms/matching/matching.h"
#include "engines/algorithms/pagerank/pagerank.h"
#include "engines/algorithms/scc/scc.h"
#include "engines/algorithms/settings.h"
#include "engines/algorithms/sssp/sssp.h"
#include "engines/algorithms/triangles/triangles.h"
#include "engines/algorithms/wcc/wcc.h"

namespace varve::engines {
namespace {

struct Kernels {
  GraphContext& context;
  const GraphView& view = context.view();

  Values operator()(const PageRank& settings) const { return rank(context, Ranking(settings)); }
  Values operator()(const TunkRank& settings) const { return rank(context, Ranking(settings)); }
  Values operator()(const Bfs& settings) const {
    return bfs(view, context.find(required_source(settings.source)));
  }
  Values operator()(const Sssp& settings) const {
    return sssp(view, context.weights({settings.weight}),
                context.find(required_source(settings.source)));
  }
  Values operator()(const Wcc& /*settings*/) const { return wcc(context); }
  Values operator()(const Scc& /*settings*/) const { return scc(context); }
  Values operator()(const Triangles& /*settings*/) const { return count_links(view, false).links; }
  Values operator()(const Lcc& /*settings*/) const {
    return clustering(count_links(view, true), view.directed);
  }
  Values operator()(const KCore& /*settings*/) const { return core_numbers(view); }
  Values operator()(const Cdlp& settings) const {
    return named_communities(context, propagate_labels(context, settings.iterations));
  }
  Values operator()(const Degree& settings) const { return degree(view, settings); }
  Values operator()(const Matching& settings) const {
    return match(view, left_side(context, settings));
  }
};

}  // namespace

Values compute(const Algorithm& algorithm, GraphContext& context) {
  return std::visit(Kernels{context}, algorithm);
}

}  // namespace varve::engines
