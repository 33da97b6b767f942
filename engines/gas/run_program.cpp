#include "engines/gas/run_program.h"

#include <algorithm>
#include "engines/algorithms/relaxed.h"
#include "engines/gas/edge_numbers.h"
#include "engines/range_run.h"
#include "storage/graph/record.h"

namespace varve::engines {
namespace {

using detail::VersionSet;
using VariedVertex = storage::VersionGroup::VariedVertex;

class ProgramGraph final : public detail::GasGraph {
 public:
  /// For the context's version alone.
  ProgramGraph(GraphContext& context, RangeRun& range) : context_(context), range_(range) {
    shared = {context.graph().out(), context.graph().in()};
    directed = context.graph().directed();
    own_presence_.resize(context.graph().slot_count());
    for (Slot v = 0; v < own_presence_.size(); ++v)
      own_presence_[v] = context.graph().present(v) ? 0 : 1;
    presence = own_presence_;
    sets = kOneOrNone;
    versions = {&context.version()};
  }

  void widen_to(const storage::VersionGroup& group) {
    varied = {group.out(), group.in()};
    presence = group.presence();
    sets = group.sets();
    varied_vertices_ = group.varied_vertices();
    for (std::size_t i = 1; i < group.size(); ++i) versions.push_back(&group.version(i));
  }

  Key key(Slot slot) const override { return context_.key(slot).to_key(); }
  std::optional<Slot> slot_of(const Key& key) const override { return context_.slot_of(key); }
  std::span<const Slot> slots_by_key() override { return context_.slots_by_key(); }

  Vertex vertex(Slot slot, std::size_t version, VersionSet& alike) const override {
    storage::Row row = context_.graph().vertex_row(slot);
    for (const VariedVertex& each :
         std::ranges::equal_range(varied_vertices_, slot, {}, &VariedVertex::slot)) {
      if ((each.versions & detail::only(version)) == 0) continue;
      row = each.row;
      alike &= each.versions;
    }
    return storage::decode_vertex(context_.key(slot), context_.graph().records()[row],
                                  context_.names());
  }

  std::vector<std::uint64_t> degrees(Slot slot, Direction direction) const override {
    std::vector<std::uint64_t> counts(versions.size());
    for (std::size_t way = directed && direction == Direction::in;
         way <= (directed && direction != Direction::out); ++way) {
      for (std::uint64_t& count : counts) count += shared.at(way).degree(slot);
      for (std::uint32_t arc = varied.at(way).begin(slot); arc < varied.at(way).end(slot); ++arc) {
        detail::for_each_version(sets[varied.at(way).sets[arc]],
                                 [&](std::size_t version) { ++counts[version]; });
      }
    }
    return counts;
  }

  void for_each_edge_row(
      const std::function<void(std::uint32_t, const Edge&)>& visit) const override {
    const storage::GraphRecords& records = context_.graph().records();
    BigVector<std::uint8_t> used(records.size(), 0);
    storage::parallel_each(presence.size(), [&](std::size_t v) {
      for_each_gas_arc(*this, 0, static_cast<Slot>(v), [&](Slot, storage::Row row, std::uint32_t) {
        if (relaxed::load(used[row]) == 0) relaxed::store(used[row], std::uint8_t{1});
      });
    });
    for (storage::Row row = 0; row < used.size(); ++row) {
      if (used[row] != 0) visit(row, storage::decode_edge({}, {}, records[row], context_.names()));
    }
  }

  EdgeNumbers number_edges() override {
    keys_ = context_.keys();
    return number_gas_edges(*this, context_.graph().records());
  }
  bool in_key_order(Slot a, Slot b) const override { return keys_[a] <= keys_[b]; }

  std::size_t thread_count() const override { return storage::thread_count(); }
  void parallel_tasks(std::size_t count,
                      const std::function<void(std::size_t)>& body) const override {
    storage::parallel_tasks(count, body);
  }
  void report_progress() const override { range_.report_progress(); }
  void note_loss(double loss) override {
    range_.stats().collapse_loss = std::max(range_.stats().collapse_loss, loss);
  }
  void deliver(bool was_shared, const std::function<void()>& call_back) override {
    range_.deliver(was_shared, call_back);
  }

 private:
  static constexpr std::array<VersionSet, 2> kOneOrNone = {1, 0};

  GraphContext& context_;
  RangeRun& range_;
  BigVector<std::uint32_t> own_presence_;
  std::span<const VariedVertex> varied_vertices_;
  std::span<const KeyView> keys_;
};

}  // namespace

RunStats run_program(const std::shared_ptr<const storage::Store>& store,
                     std::span<const storage::VersionNumber> versions, const RunOptions& options,
                     const std::function<void(detail::GasGraph&)>& run) {
  RangeRun range(store, versions, options);
  const auto alone = [&](GraphContext& context) {
    ProgramGraph graph(context, range);
    run(graph);
  };
  const auto together = [&](const storage::VersionGroup& group, std::size_t memory_bytes) {
    GraphContext of_group(store->names());
    of_group.point_at(group.graph(), group.version(0), {group.graph().out()}, {group.graph().in()});
    ProgramGraph graph(of_group, range);
    graph.widen_to(group);
    graph.collapse = options.collapse;
    graph.memory_bytes = memory_bytes;
    run(graph);
  };
  range.run({"a gather-apply-scatter program", {{0.003}}}, {alone, together});
  return range.stats();
}

}  // namespace varve::engines
