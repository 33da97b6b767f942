#include "engines/kairos/group_run.h"

#include <algorithm>

namespace varve::engines {

GroupRun::GroupRun(storage::VersionGroup& group, std::shared_ptr<const storage::Names> names,
                   const Algorithm& algorithm, Deliver deliver)
    : group_(group),
      context_(std::move(names)),
      algorithm_(algorithm),
      deliver_(deliver),
      accepts_(group.sets().size()) {
  view_common(all());
}

const GraphView& GroupRun::point(std::size_t version, bool with_varied) {
  const HybridGraph& graph = group_.graph();
  const auto view = [&](detail::Adjacency shared, detail::VariedArcs varied) {
    return with_varied ? ArcView{shared, varied, accepts_.data()} : ArcView{shared};
  };
  context_.point_at(graph, group_.version(version), view(graph.out(), group_.out()),
                    view(graph.in(), group_.in()));
  return context_.view();
}

const GraphView& GroupRun::view_common(VersionSet versions) {
  std::ranges::transform(group_.sets(), accepts_.begin(),
                         [&](VersionSet set) { return (set & versions) == versions; });
  return point(detail::first_of(versions), versions != all());
}

const GraphView& GroupRun::view_union() {
  std::ranges::fill(accepts_, 1);
  return point(0, true);
}

const GraphView& GroupRun::view_version(std::size_t version) {
  group_.show_vertices(version);
  return view_common(detail::only(version));
}

void GroupRun::deliver(std::size_t version, Values values, bool shared) {
  view_version(version);
  deliver_(group_.version(version), *result_of(algorithm_, context_, std::move(values)), shared);
}

void GroupRun::run_apart(std::size_t from, std::size_t to) {
  for (std::size_t version = from; version < to; ++version) {
    view_version(version);
    deliver(version, compute(algorithm_, context_), false);
  }
}

bool GroupRun::weights_fit(const WeightRule& rule) try {
  view_union();
  context_.weights(rule);
  return true;
} catch (const Error& error) {
  if (error.kind() != ErrorKind::bad_input) throw;
  return false;
}

}  // namespace varve::engines
