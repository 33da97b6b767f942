#pragma once

#include "engines/algorithms/compute.h"
#include "storage/hybrid/version_group.h"

namespace varve::engines {

using detail::VersionSet;

/// One algorithm on one group: the views of the group that it reads, and where its answers go.
class GroupRun {
 public:
  /// Takes each version's result in order, and whether it shared work with others.
  using Deliver = storage::FunctionRef<void(const Version&, const VersionValues&, bool shared)>;

  GroupRun(storage::VersionGroup& group, std::shared_ptr<const storage::Names> names,
           const Algorithm& algorithm, Deliver deliver);

  const storage::VersionGroup& group() const { return group_; }
  GraphContext& context() { return context_; }
  VersionSet all() const { return group_.sets()[storage::VersionGroup::kAll]; }

  /// Each points the context at other edges: those that all of these versions have, those that any
  /// of the group has, or one version's, along with its vertices.
  const GraphView& view_common(VersionSet versions);
  const GraphView& view_union();
  const GraphView& view_version(std::size_t version);

  void deliver(std::size_t version, Values values, bool shared = true);
  /// Runs the kernel afresh on each version in [from, to), and delivers.
  void run_apart(std::size_t from, std::size_t to);
  void run_apart() { run_apart(0, group_.size()); }

  /// Whether every edge of the group keeps to the rule. If not, running apart finds the version.
  bool weights_fit(const WeightRule& rule);

 private:
  const GraphView& point(std::size_t version, bool with_varied);

  storage::VersionGroup& group_;
  GraphContext context_;
  const Algorithm& algorithm_;
  Deliver deliver_;
  std::vector<std::uint8_t> accepts_;
};

}  // namespace varve::engines
