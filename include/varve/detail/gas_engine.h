// Synchronous gather-apply-scatter, on one version or on many. Not public.
//
// With many, each call of the program serves all versions in which its inputs are the same, so a
// state is split only where they are not. A vertex whose state splits marks itself and its
// neighbours. One that has no mark, and the same arcs in all versions, runs as on one version.
#pragma once

#include <cmath>
#include <utility>
#include "varve/detail/gas_edges.h"
#include "varve/detail/gas_mail.h"

namespace varve::detail {

struct VertexProbe {
  /// Calls `take(versions, state)` for each state that init() gives in `versions`.
  template <class Program, class Take>
  static void init(const Program& program, gas::VertexView view, VersionSet versions, Take&& take) {
    for (; versions != 0; versions &= ~view.alike_) {
      view.version_ = first_of(versions);
      view.alike_ = versions;
      auto state = program.init(std::as_const(view));
      take(view.alike_, std::move(state));
    }
  }
};

template <class Program, bool kMany>
class GasEngine {
 public:
  using State = typename Program::State;

  GasEngine(GasGraph& graph, const Program& program, const GasEdgeTable<Program>& table,
            VersionSet versions)
      : graph_(graph),
        program_(program),
        versions_(versions),
        states_(slots()),
        edges_(graph, table, versions),
        mail_(slots()),
        differences_(kMany ? slots() : 0),
        has_marked_(differences_.size()),
        scattering_(kUpdatesEdges ? slots() : 0) {
    for (Slot v = 0; v < differences_.size(); ++v) {
      const auto varies = [&](const VariedArcs& arcs) { return arcs.begin(v) != arcs.end(v); };
      if (present(v) != versions_ || std::ranges::any_of(graph_.varied, varies))
        differences_[v].store(Difference::in_graph, std::memory_order_relaxed);
      plain_work_ += graph_.shared[0].degree(v);
    }
    plain_work_ = plain_work_ / std::max<std::size_t>(1, slots()) + kSplitWork;
  }

  const State& state(Slot v, std::size_t version) const { return states_.at(v, version); }

  void start() {
    for (Slot v = 0; v < slots(); ++v) {
      if (present(v) != 0) frontier_.push_back(v);
    }
    make_blocks();
    for_each_vertex([&](Slot v, Block& block) {
      VertexProbe::init(program_, {graph_, v}, present(v), [&](VersionSet versions, State state) {
        bool active = true;
        if constexpr (requires { &Program::starts_active; })
          active = program_.starts_active(std::as_const(state));
        if (active) send(v, versions, {}, block);
        states_.update(v, versions, present(v),
                       [&](VersionSet, State& held) { held = std::move(state); });
      });
      settle(v, 0, block);
    });
    end_round();
  }

  /// Goes on from where a group stopped. Requires that this engine is for one of its versions.
  void take_over(const GasEngine<Program, true>& group) {
    const std::size_t version = first_of(versions_);
    round_ = group.round_;
    for (Slot v = 0; v < slots(); ++v) {
      if (present(v) == 0) continue;
      states_.shared(v) = group.state(v, version);
      const auto& letter = group.mail_.letters.at(v, version);
      if (letter.arrived && mail_.send(v, versions_, versions_, letter.message))
        frontier_.push_back(v);
    }
    for (std::size_t edge = 0; edge < edges_.states.size(); ++edge)
      edges_.states.shared(edge) = group.edges_.states.at(edge, version);
  }

  /// Returns false where it stopped early, because running the versions apart has become cheaper
  /// or its splits have outgrown the budget.
  bool run() {
    for (; !frontier_.empty(); ++round_) {
      if (kMany &&
          (arrears_ > 2 * slots() * count_of(versions_) || split_bytes_ > graph_.memory_bytes))
        return false;
      graph_.report_progress();
      make_blocks();
      for_each_vertex([&](Slot v, Block& block) {
        is_plain(v) && !mail_.letters.is_split(v) ? gather_plain(v, block) : gather(v, block);
      });
      graph_.parallel_tasks(block_count_, [&](std::size_t i) {
        apply_plain(blocks_[i]);
        if (kMany) apply(blocks_[i]);
      });
      if constexpr (kUpdatesEdges) update_edges();
      if constexpr (requires { &Program::scatter; })
        for_each_scatterer([&](Slot v, VersionSet versions, Block& block) {
          is_plain(v) && (!kMany || versions == versions_) ? scatter_plain(v, block)
                                                           : scatter(v, versions, block);
        });
      end_round();
    }
    return true;
  }

 private:
  friend class GasEngine<Program, false>;
  using Sum = typename Program::Sum;
  using Message = typename Program::Message;
  using EdgeState = typename Program::EdgeState;
  static constexpr bool kUpdatesEdges = GasEdgeTable<Program>::kUpdates;
  /// Work is counted in plain arcs. Handling a split costs about this many, and so does a vertex.
  static constexpr std::uint64_t kSplitWork = 6;

  /// How a vertex's versions may differ. Near a split, its graph may differ too.
  enum class Difference : std::uint8_t { none, in_graph, near_split };

  /// A vertex in the versions in which it has one state and one input.
  struct Case {
    VersionSet versions;
    Slot vertex;
    typename Program::Input input;
  };

  /// One task's part of the frontier, and what it found.
  struct alignas(64) Block {
    std::span<const Slot> vertices;
    std::vector<Case> cases;
    std::vector<std::pair<Slot, typename Program::Input>> plain_cases;
    std::vector<std::pair<Slot, VersionSet>> scatterers;
    std::vector<Slot> woken;
    PartialSums<Sum> sums;
    std::uint64_t work = 0;
    std::uint64_t work_apart = 0;
    std::size_t split_bytes = 0;  ///< A change, modulo 2^64.
    double loss = 0;
  };

  std::size_t slots() const { return graph_.presence.size(); }
  VersionSet present(Slot v) const { return graph_.sets[graph_.presence[v]] & versions_; }
  /// Most sets are the whole, and counting bits may take a call.
  std::size_t count(VersionSet versions) const {
    return versions == versions_ ? version_count_ : count_of(versions);
  }

  bool is_near_split(Slot v) const {
    return kMany && differences_[v].load(std::memory_order_relaxed) == Difference::near_split;
  }
  /// Whether all that v reads is the same in all versions.
  bool is_plain(Slot v) const {
    return !kMany ||
           (!kUpdatesEdges && differences_[v].load(std::memory_order_relaxed) == Difference::none);
  }

  void make_blocks() {
    const std::size_t size =
        std::clamp<std::size_t>(frontier_.size() / (64 * graph_.thread_count()), 8, 512);
    block_count_ = (frontier_.size() + size - 1) / size;
    blocks_.resize(std::max(blocks_.size(), block_count_));
    for (std::size_t i = 0; i < block_count_; ++i)
      blocks_[i].vertices =
          std::span(frontier_).subspan(i * size, std::min(size, frontier_.size() - i * size));
  }

  template <class Visit>
  void for_each_vertex(const Visit& visit) {
    graph_.parallel_tasks(block_count_, [&](std::size_t i) {
      for (const Slot v : blocks_[i].vertices) visit(v, blocks_[i]);
    });
  }

  template <class Visit>
  void for_each_scatterer(const Visit& visit) {
    graph_.parallel_tasks(block_count_, [&](std::size_t i) {
      for (const auto& [v, versions] : blocks_[i].scatterers) visit(v, versions, blocks_[i]);
    });
  }

  void end_round() {
    frontier_.clear();
    std::uint64_t work_apart = 0;
    for (Block& block : std::span(blocks_).first(block_count_)) {
      frontier_.insert(frontier_.end(), block.woken.begin(), block.woken.end());
      block.woken.clear();
      block.scatterers.clear();
      arrears_ += std::exchange(block.work, 0);
      work_apart += std::exchange(block.work_apart, 0);
      split_bytes_ += std::exchange(block.split_bytes, 0);
      if (block.loss > 0) graph_.note_loss(block.loss);
    }
    arrears_ -= std::min(arrears_, work_apart);
    if (frontier_.size() < slots() / 32) return std::ranges::sort(frontier_), void();
    frontier_.clear();
    for (Slot v = 0; v < slots(); ++v) {
      if (mail_.has_mail(v)) frontier_.push_back(v);
    }
  }

  void count_work(std::size_t way, Slot v, VersionSet versions, Block& block) const {
    const std::uint64_t arcs =
        graph_.shared[way].degree(v) + graph_.varied[way].end(v) - graph_.varied[way].begin(v);
    block.work += arcs;
    block.work_apart += arcs * count(versions);
  }

  void send(Slot v, VersionSet versions, const Message& message, Block& block) {
    if (std::is_empty_v<Message> && mail_.wakes_all(v)) return;
    if (mail_.send(v, versions, kMany ? present(v) : versions, message)) block.woken.push_back(v);
  }

  /// Calls `visit(versions, edge, neighbour)` for each pair of states that the arc has in `within`.
  template <class Visit>
  void for_each_input(const GasArc& arc, VersionSet within, Block& block,
                      const Visit& visit) const {
    within &= arc.versions;
    if (within == 0) return;
    edges_.for_each_state(arc, within, [&](VersionSet same_edge, const EdgeState& edge) {
      states_.for_each(arc.neighbor, same_edge, [&](VersionSet versions, const State& neighbor) {
        block.work += kSplitWork;
        visit(versions, edge, neighbor);
      });
    });
  }

  /// Calls `plain(arc)` where the arc and both its states are shared, and else `probe(arc)`.
  template <class Plain, class Probe>
  void for_each_arc(Direction direction, Slot v, VersionSet versions, Block& block,
                    const Plain& plain, const Probe& probe) const {
    edges_.for_each_way(direction, [&](std::size_t way) {
      count_work(way, v, versions, block);
      if (kUpdatesEdges || is_near_split(v)) {
        edges_.for_each_shared(way, v, [&](const GasArc& arc) {
          states_.is_split(arc.neighbor) || edges_.is_split(arc) ? probe(arc) : plain(arc);
        });
      } else {
        edges_.for_each_shared(way, v, plain);
      }
      edges_.for_each_varied(way, v, probe);
    });
  }

  template <class Visit>
  void for_each_plain_arc(Direction direction, Slot v, const Visit& visit) const {
    edges_.for_each_way(direction, [&](std::size_t way) {
      kMany ? edges_.for_each_shared(way, v, visit) : edges_.for_each(way, v, visit);
    });
  }

  void gather_plain(Slot v, Block& block) {
    Sum sum = {};
    if constexpr (requires { &Program::gather; }) {
      const auto& states = states_;
      for_each_plain_arc(program_.gather_edges, v, [&](const GasArc& arc) {
        sum += program_.gather(states.shared(v), edges_.shared_state(arc),
                               states.shared(arc.neighbor));
      });
    }
    block.plain_cases.push_back(
        {v, {std::move(sum), std::move(mail_.letters.shared(v).message), round_}});
    mail_.clear(v);
  }

  void apply_plain(Block& block) {
    for (const auto& [v, input] : block.plain_cases) {
      const gas::Next after = program_.apply(states_.shared(v), input);
      if (after.again) {
        mail_.wake(v);
        block.woken.push_back(v);
      }
      if (after.scatter) block.scatterers.emplace_back(v, versions_);
    }
    block.work += block.plain_cases.size() * plain_work_;
    block.work_apart += block.plain_cases.size() * plain_work_ * version_count_;
    block.plain_cases.clear();
  }

  void scatter_plain(Slot v, Block& block) {
    const auto& states = states_;
    for_each_plain_arc(program_.scatter_edges, v, [&](const GasArc& arc) {
      const std::optional<Message> message =
          program_.scatter(states.shared(v), edges_.shared_state(arc), states.shared(arc.neighbor));
      if (message) send(arc.neighbor, versions_, *message, block);
    });
  }

  void gather(Slot v, Block& block) {
    VersionSet active = 0;
    mail_.letters.for_each(v, present(v), [&](VersionSet versions, const auto& letter) {
      active |= letter.arrived ? versions : 0;
    });
    const auto add_cases = [&](VersionSet versions, const Sum& sum) {
      if (std::is_empty_v<Message>) return block.cases.push_back({versions, v, {sum, {}, round_}});
      mail_.letters.for_each(v, versions, [&](VersionSet same, const auto& letter) {
        block.cases.push_back({same, v, {sum, letter.message, round_}});
      });
    };
    states_.for_each(v, active, [&](VersionSet versions, const State& own) {
      Sum shared = {};
      bool varies = false;
      if constexpr (requires { &Program::gather; }) {
        const auto plain = [&](const GasArc& arc) {
          shared += program_.gather(own, edges_.shared_state(arc),
                                    std::as_const(states_).shared(arc.neighbor));
        };
        for_each_arc(program_.gather_edges, v, versions, block, plain, [&](const GasArc& arc) {
          if (!std::exchange(varies, true)) block.sums.start(versions);
          for_each_input(arc, versions, block,
                         [&](VersionSet same, const EdgeState& edge, const State& neighbor) {
                           block.work += block.sums.add(same, program_.gather(own, edge, neighbor));
                         });
        });
      }
      if (!varies) return add_cases(versions, shared);
      block.sums.for_each([&](VersionSet same, Sum& sum) {
        sum += shared;
        add_cases(same, sum);
      });
    });
    mail_.clear(v);
  }

  void apply(Block& block) {
    for (auto next = block.cases.begin(); next != block.cases.end();) {
      const Slot v = next->vertex;
      const std::size_t splits = states_.split_count(v);
      VersionSet scatters = 0;
      VersionSet again = 0;
      for (; next != block.cases.end() && next->vertex == v; ++next) {
        block.work += kSplitWork * 2 + states_.split_count(v);
        block.work_apart += kSplitWork * count(next->versions);
        states_.update(v, next->versions, present(v), [&](VersionSet versions, State& state) {
          const gas::Next after = program_.apply(state, std::as_const(next->input));
          if (after.scatter) scatters |= versions;
          if (after.again) again |= versions;
        });
      }
      settle(v, splits, block);
      if (again != 0) send(v, again, {}, block);
      if (scatters != 0) block.scatterers.emplace_back(v, scatters);
    }
    block.cases.clear();
  }

  bool is_close(const State& a, const State& b, Block& block) const {
    bool close = false;
    if constexpr (requires { &Program::nearly_equal; }) close = program_.nearly_equal(a, b);
    if constexpr (std::is_floating_point_v<State>) {
      const double gap = std::abs(a - b) / std::max(std::abs(a), std::abs(b));
      close |= gap <= graph_.collapse;
      if (close && gap > block.loss) block.loss = gap;
    }
    return close;
  }

  /// Folds v's states, and marks its neighbours if any stay split.
  void settle(Slot v, std::size_t splits_before, Block& block) {
    if (!states_.is_split(v)) return;
    states_.fold(v, present(v),
                 [&](const State& a, const State& b) { return is_close(a, b, block); });
    block.split_bytes += (states_.split_count(v) - splits_before) *
                         (sizeof(State) + sizeof(Case) + sizeof(VersionSet));
    if (!states_.is_split(v) || std::exchange(has_marked_[v], 1) != 0) return;
    const auto mark = [&](Slot near) {
      differences_[near].store(Difference::near_split, std::memory_order_relaxed);
    };
    mark(v);
    edges_.for_each_way(Direction::both, [&](std::size_t way) {
      edges_.for_each_shared(way, v, [&](const GasArc& arc) { mark(arc.neighbor); });
    });
  }

  /// Each edge is updated once: by its source where that scatters along it, and else by its target.
  void update_edges() {
    const bool by_source = !graph_.directed || program_.scatter_edges != Direction::in;
    const bool by_target = !graph_.directed || program_.scatter_edges != Direction::out;
    for_each_scatterer(
        [&](Slot v, VersionSet versions, Block&) { scattering_[v] = by_source ? versions : 0; });
    for (const bool as_source : {true, false}) {
      if (!(as_source ? by_source : by_target)) continue;
      for_each_scatterer([&](Slot v, VersionSet versions, Block& block) {
        edges_.for_each(graph_.directed && !as_source, v, [&](const GasArc& arc) {
          if (!graph_.directed && as_source != graph_.in_key_order(v, arc.neighbor)) return;
          if (as_source)
            update_edge(v, arc.neighbor, arc, versions, block);
          else
            update_edge(arc.neighbor, v, arc, versions & ~scattering_[arc.neighbor], block);
        });
      });
    }
    for_each_scatterer([&](Slot v, VersionSet, Block&) { scattering_[v] = 0; });
  }

  void update_edge(Slot source, Slot target, const GasArc& arc, VersionSet within, Block& block) {
    within &= arc.versions;
    if (within == 0) return;
    const std::size_t splits = edges_.states.split_count(arc.state);
    states_.for_each(source, within, [&](VersionSet same_source, const State& from) {
      states_.for_each(target, same_source, [&](VersionSet versions, const State& to) {
        edges_.states.update(arc.state, versions, arc.versions, [&](VersionSet, EdgeState& edge) {
          program_.update_edge(from, edge, to);
        });
      });
    });
    edges_.states.fold(arc.state, arc.versions,
                       [](const EdgeState&, const EdgeState&) { return false; });
    block.split_bytes += (edges_.states.split_count(arc.state) - splits) *
                         (sizeof(EdgeState) + 2 * sizeof(VersionSet));
  }

  void scatter(Slot v, VersionSet scatters, Block& block) {
    states_.for_each(v, scatters, [&](VersionSet versions, const State& own) {
      const auto tell = [&](const GasArc& arc, VersionSet same, const EdgeState& edge,
                            const State& neighbor) {
        const std::optional<Message> message = program_.scatter(own, edge, neighbor);
        if (!message) return;
        send(arc.neighbor, same, *message, block);
        if (same != versions_)
          block.work += kSplitWork * 2 + count_of(versions_) / 4,
              block.work_apart += kSplitWork * count_of(same) / 2;
      };
      const auto plain = [&](const GasArc& arc) {
        tell(arc, versions, edges_.shared_state(arc), states_.shared(arc.neighbor));
      };
      for_each_arc(program_.scatter_edges, v, versions, block, plain, [&](const GasArc& arc) {
        for_each_input(arc, versions, block,
                       [&](VersionSet same, const EdgeState& edge, const State& neighbor) {
                         tell(arc, same, edge, neighbor);
                       });
      });
    });
  }

  GasGraph& graph_;
  const Program& program_;
  VersionSet versions_;
  std::size_t version_count_ = count_of(versions_);
  Versioned<State, kMany> states_;
  GasEdges<Program, kMany> edges_;
  GasMail<Message, kMany> mail_;
  std::vector<std::atomic<Difference>> differences_;
  std::vector<std::uint8_t> has_marked_;
  std::vector<VersionSet> scattering_;
  std::vector<Slot> frontier_;
  std::vector<Block> blocks_;
  std::size_t block_count_ = 0;
  std::uint64_t round_ = 0;
  std::uint64_t plain_work_ = 0;  ///< Of a vertex of mean degree.
  std::uint64_t arrears_ = 0;  ///< How much more the latest rounds cost than they would have apart.
  std::size_t split_bytes_ = 0;
};

}  // namespace varve::detail
