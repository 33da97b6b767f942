#include "storage/hybrid/version_cursor.h"

#include <algorithm>

#include "storage/history/lines.h"
#include "storage/hybrid/switch_costs.h"

namespace varve::storage {

VersionCursor::VersionCursor(std::shared_ptr<const VersionSource> store, CursorOptions options)
    : store_(std::move(store)), options_(std::move(options)) {}

void VersionCursor::switch_to(VersionNumber number) {
  if (graph_ && number == version_.number) return;
  try {
    const VersionRecord target = store_->version(number);
    reach(target);
    if (options_.move_root && is_slow(*graph_, version_)) rebase(target);
  } catch (...) {
    graph_.reset();  // It may be half-way through a step.
    throw;
  }
}

void VersionCursor::reach(const VersionRecord& target) {
  const std::uint64_t since_root = target.churn - target.root_churn;
  std::uint64_t walk = kNoWay;
  if (graph_ && (steps_.contains(target.number) || target.number == base_.number)) {
    walk = 0;
  } else if (graph_) {
    walk = cost_to_walk(*store_, version_, target);
    if (base_.number == target.root_version) walk = std::min(walk, since_root);
  }
  const std::uint64_t reopen = cost_to_reopen(target);
  const std::uint64_t rebuild = options_.move_root ? cost_to_rebuild(target) : kNoWay;
  const bool walk_is_in_vain = options_.move_root && would_slow(std::min(walk, since_root), target);
  if (walk_is_in_vain || rebuild < std::min(walk, reopen)) return rebase(target);
  if (walk == kNoWay || (options_.move_root && reopen < walk))
    rebase(store_->version(target.root_version));
  if (walk_to(target)) return;
  if (steps_.size() > 2 * distance_from_base()) {
    // Most of the cache lies off the way from the base, so dropping it makes room.
    ++stats_.evictions;
    start_from(graph_->root(), base_);
    if (walk_to(target)) return;
  }
  rebase(target);
}

bool VersionCursor::walk_to(const VersionRecord& target) {
  const VersionNumber fork = fork_point(*store_, version_, target).number;
  const std::size_t limit = budget();
  while (version_.number != fork) {
    step_to(store_->version(version_.base));
    if (graph_->memory_bytes() > limit) return false;
  }
  for (const VersionNumber next : line_between(*store_, fork, target.number)) {
    step_to(store_->version(next));
    if (graph_->memory_bytes() > limit) return false;
  }
  return true;
}

void VersionCursor::step_to(const VersionRecord& neighbor) {
  const auto here = steps_.find(version_.number);
  if (here != steps_.end() && here->second.from == neighbor.number) {
    graph_->revert(here->second.step);
  } else {
    if (!steps_.contains(neighbor.number)) {
      const bool back = neighbor.number == version_.base;
      auto step = graph_->prepare(*store_->delta(back ? version_ : neighbor), back, options_.policy,
                                  stats_.entries);
      steps_.emplace(neighbor.number,
                     CachedStep{version_.number, distance_from_base() + 1, std::move(step)});
      ++stats_.deltas_loaded;
    }
    graph_->apply(steps_.at(neighbor.number).step);
  }
  version_ = neighbor;
}

void VersionCursor::start_from(std::shared_ptr<const Root> root, VersionRecord version) {
  steps_.clear();
  graph_.reset();
  graph_ = std::make_unique<HybridGraph>(std::move(root));
  base_ = version;
  version_ = std::move(version);
  ++epoch_;
}

void VersionCursor::rebase(const VersionRecord& version) {
  ++(version.root_version == version.number ? stats_.roots_opened : stats_.roots_built);
  steps_.clear();
  graph_.reset();
  start_from(own_root(*store_, version), version);
}

std::size_t VersionCursor::distance_from_base() const {
  return version_.number == base_.number ? 0 : steps_.at(version_.number).distance;
}

std::size_t VersionCursor::budget() const {
  constexpr std::size_t kLeast = std::size_t{256} << 20;
  constexpr std::size_t kMost = std::size_t{4} << 30;
  if (options_.cache_bytes != 0) return std::min(options_.cache_bytes, kMost);
  return std::clamp(base_.size() * 2 * sizeof(Slot), kLeast, kMost);
}

}  // namespace varve::storage
