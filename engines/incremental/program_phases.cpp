#include "engines/incremental/program_phases.h"

#include <cmath>
#include <map>

#include "storage/graph/record.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

using igas::Node;

class ContextGraph final : public detail::IgasHost {
 public:
  ContextGraph(GraphContext& context, std::string weight)
      : context_(context), weight_(std::move(weight)) {}

  void follow() {
    const GraphView& view = context_.view();
    point_at(view.out.shared, view.in.shared, view.directed,
             weight_.empty() ? std::span<const double>() : context_.weights({weight_}));
  }

  std::vector<igas::Link> links(const storage::Facts& edges) const {
    std::vector<igas::Link> made;
    made.reserve(edges.size());
    for_each_arc(edges, true, [&](Slot from, Slot to, storage::Row row) {
      made.push_back(link(Node{from}, Node{to}, row));
    });
    return made;
  }

  std::uint64_t vertex_count() const override { return context_.version().vertex_count; }
  bool contains(Node node) const override {
    return context_.graph().present(static_cast<Slot>(node));
  }
  Key key(Node node) const override { return key_of(node).to_key(); }
  Slot slot_count() const override { return context_.view().slots; }
  std::span<const Slot> slots_by_key() const override { return context_.slots_by_key(); }

  std::optional<Node> find(const Key& key) const override {
    const auto slot = context_.find(key);
    return slot ? std::optional(Node{*slot}) : std::nullopt;
  }

  Vertex vertex(Node node) const override {
    if (!contains(node))
      throw Error(ErrorKind::not_found,
                  "this version lacks the vertex " + storage::in_quotes(key(node).to_string()),
                  "ask contains() first");
    const HybridGraph& graph = context_.graph();
    return storage::decode_vertex(
        key_of(node), graph.records()[graph.vertex_row(static_cast<Slot>(node))], context_.names());
  }

  Edge edge(const igas::Link& link) const override {
    std::pair ends(key_of(link.source), key_of(link.target));
    if (!directed() && ends.second < ends.first) std::swap(ends.first, ends.second);
    return storage::decode_edge(ends.first, ends.second, context_.graph().records()[link.record],
                                context_.names());
  }

  void parallel_blocks(std::size_t count,
                       const std::function<void(std::size_t, std::size_t)>& body) const override {
    storage::parallel_blocks(count, 256, body);
  }

 private:
  KeyView key_of(Node node) const { return context_.key(static_cast<Slot>(node)); }

  GraphContext& context_;
  std::string weight_;
};

class PriorityList final : public igas::Inconsistent {
 public:
  explicit PriorityList(const ContextGraph& graph) : graph_(graph) {}

  void clear() {
    while (size_ > 0) take_frontier();
  }

  void add(Node node, double priority) override {
    if (std::isnan(priority))
      throw Error(ErrorKind::invalid_argument, "a vertex was listed with the priority NaN",
                  "give a number");
    if (!graph_.contains(node)) return;
    priorities_.resize(std::max<std::size_t>(priorities_.size(), graph_.slot_count()), NAN);
    double& listed = priorities_[static_cast<Slot>(node)];
    if (listed <= priority) return;
    size_ += std::isnan(listed);
    buckets_[listed = priority].push_back(node);
  }

  std::size_t size() const override { return size_; }
  double lowest_priority() const override {
    return size_ == 0 ? INFINITY : buckets_.begin()->first;
  }

  /// It may be empty, since a vertex that moved up leaves its old entry behind.
  std::vector<Node> take_frontier() {
    auto bucket = buckets_.extract(buckets_.begin());
    std::vector<Node> frontier;
    for (const Node node : bucket.mapped()) {
      double& listed = priorities_[static_cast<Slot>(node)];
      if (listed != bucket.key()) continue;
      listed = NAN;
      frontier.push_back(node);
    }
    size_ -= frontier.size();
    if (size_ == 0) buckets_.clear();
    return frontier;
  }

 private:
  const ContextGraph& graph_;
  std::map<double, std::vector<Node>> buckets_;
  BigVector<double> priorities_;  ///< NaN for a vertex that is not listed.
  std::size_t size_ = 0;
};

class ProgramPhases final : public Phases {
 public:
  ProgramPhases(GraphContext& context, detail::IgasGuest& guest, std::function<void()> check_in)
      : graph_(context, guest.weight()),
        list_(graph_),
        guest_(guest),
        check_in_(std::move(check_in)) {}

  void first_run() override {
    graph_.follow();
    list_.clear();
    guest_.start(graph_, list_);
    fresh_work_ = graph_.slot_count() + 1024;
    while (list_.size() > 0) fresh_work_ += update_frontier();
    guest_.merge();
  }

  std::uint64_t fresh_work() const override { return fresh_work_; }

  void find_inconsistent(const GraphChange& change, Budget& /*budget*/) override {
    graph_.follow();
    batch_ = {graph_.links(change.added), graph_.links(change.removed), {}, {}, {}};
    for (const auto& [v, before] : change.vertices) {
      auto& others = graph_.contains(Node{v}) ? batch_.changed_vertices : batch_.removed_vertices;
      (before == storage::kNoRow ? batch_.added_vertices : others).push_back(Node{v});
    }
    guest_.find_inconsistent(batch_, list_);
  }

  bool check_property(const Budget& /*budget*/) override {
    return guest_.worth_repairing(batch_, list_);
  }

  bool repair(const GraphChange& /*change*/, Budget& budget) override {
    while (list_.size() > 0 && budget.holds()) budget.spend(update_frontier());
    return list_.size() == 0;
  }

  void merge_state(const GraphChange& /*change*/) override { guest_.merge(); }

 private:
  /// Returns its work.
  std::uint64_t update_frontier() {
    check_in_();
    const std::vector<Node> frontier = list_.take_frontier();
    guest_.update(frontier, list_);
    std::uint64_t work = 0;
    for (const Node node : frontier) work += 1 + graph_.degree(node, Direction::both);
    return work;
  }

  ContextGraph graph_;
  PriorityList list_;
  detail::IgasGuest& guest_;
  std::function<void()> check_in_;
  igas::Batch batch_;
  std::uint64_t fresh_work_ = 0;
};

}  // namespace

std::unique_ptr<Phases> program_phases(GraphContext& context, detail::IgasGuest& guest,
                                       std::function<void()> check_in) {
  return std::make_unique<ProgramPhases>(context, guest, std::move(check_in));
}

}  // namespace varve::engines
