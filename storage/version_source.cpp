#include "storage/version_source.h"

#include <algorithm>

namespace varve::storage {
namespace {

constexpr std::size_t kFewLayers = 64;
constexpr std::size_t kSmallDelta = 1024;

/// Merges each run of small deltas, so that a long line leaves few layers to search.
LayeredGraph::Layers merge_small(const LayeredGraph::Layers& deltas) {
  LayeredGraph::Layers layers;
  for (auto first = deltas.begin(); first != deltas.end();) {
    auto last =
        std::find_if(first, deltas.end(), [](const auto& d) { return d->size() > kSmallDelta; });
    if (last == first) ++last;
    layers.push_back(compose({first, last}));
    first = last;
  }
  return layers;
}

}  // namespace

std::shared_ptr<const Delta> VersionSource::open_delta(const BlobRef& ref) const {
  return std::make_shared<Delta>(blob(ref));
}

std::shared_ptr<const Root> VersionSource::open_root(const BlobRef& ref) const {
  return std::make_shared<Root>(blob(ref));
}

LayeredGraph::Layers VersionSource::deltas_since(VersionNumber ancestor, VersionRecord tip) const {
  LayeredGraph::Layers deltas;
  while (tip.number != ancestor) {
    const bool by_span = tip.span && tip.span_base >= ancestor;
    deltas.push_back(open_delta(by_span ? tip.span : tip.delta));
    tip = version(by_span ? tip.span_base : tip.base);
  }
  std::ranges::reverse(deltas);
  return deltas;
}

LayeredGraph VersionSource::load_graph(const VersionRecord& version) const {
  if (version.number == 0) return LayeredGraph(directed());
  const auto deltas = deltas_since(version.root_version, version);
  return LayeredGraph(root(version), deltas.size() > kFewLayers ? merge_small(deltas) : deltas);
}

LayeredGraph VersionSource::graph(const VersionRecord& version) const {
  std::unique_lock lock(graph_mutex_);
  const VersionNumber last_number = last_number_;
  const std::optional<LayeredGraph> last = last_graph_;
  lock.unlock();
  if (last && last_number == version.number) return *last;

  const bool follows =
      last && last_number == version.base && version.root_version != version.number;
  LayeredGraph graph = follows ? last->then(delta(version)) : load_graph(version);
  lock.lock();
  last_number_ = version.number;
  last_graph_ = graph;
  return graph;
}

}  // namespace varve::storage
