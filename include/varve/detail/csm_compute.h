// Compute and Merge on one fragment, from its own state alone.
#pragma once

#include <cmath>
#include <limits>
#include <mutex>

#include "varve/detail/csm_edges.h"

namespace varve::detail {

template <class P>
decltype(auto) shown_of(const P& program, const typename P::State& state) {
  if constexpr (requires { &P::show; })
    return program.show(state);
  else
    return state;
}

template <class P>
class CsmCompute {
 public:
  using State = typename P::State;
  using Sum = typename P::Sum;
  using Message = typename P::Message;
  using Shown = std::remove_cvref_t<decltype(shown_of(std::declval<const P&>(),
                                                      std::declval<const State&>()))>;

  /// What neighbours see is then an array of its own, which may be read while it is written.
  static constexpr bool kShowsAtomically = WordSized<Shown>;

  CsmCompute(const CsmHost& host, Fragment& its_fragment, const P& program,
             const csm::Context& context)
      : fragment(its_fragment),
        edges(its_fragment, program),
        states(fragment.size()),
        active(fragment.size()),
        updated(fragment.size()),
        messages(host.counts_messages ? fragment.size() : 0),
        host_(host),
        program_(program),
        context_(context),
        shared_(host.threads > 1),
        shown_(kShowsAtomically ? fragment.size() : 0),
        mail_(kHasMail ? fragment.size() : 0),
        locks_(shared_ ? mail_.size() : 0),
        current_(fragment.size()),
        scattering_(fragment.size()) {
    constexpr std::uint64_t kWorkPerBlock = 1 << 15;
    const auto work_before = [&](std::size_t word) {
      return word * 64 + edges.arcs_before(static_cast<Slot>(word * 64));
    };
    for (std::size_t word = 1; word < active.word_count(); ++word) {
      if (work_before(word) - work_before(blocks_.back()) >= kWorkPerBlock) blocks_.push_back(word);
    }
    blocks_.push_back(active.word_count());
    window_ = priority_window();
  }

  /// Must follow any change of the states from outside.
  void show_all() {
    for (Slot v = 0; v < states.size(); ++v) show(v);
  }

  /// A function from a slot to what it shows. A loop keeps its pointer in a register across atomic
  /// reads.
  auto shown() const {
    if constexpr (kShowsAtomically)
      return [all = shown_.data()](Slot v) {
        return std::atomic_ref(const_cast<Shown&>(all[v].item)).load(std::memory_order_relaxed);
      };
    else
      return [this](Slot v) -> decltype(auto) { return shown_of(program_, states[v].item); };
  }

  /// One locally synchronous iteration: each step ends at all active vertices before the next
  /// begins.
  void iterate() {
    if (!active.any()) return;
    std::swap(current_, active);
    active.clear();
    if constexpr (Gathers<P>) {
      sums_.resize(states.size());
      in_parallel(current_, [&](Slot v) { sums_[v].item = gather(v); });
    }
    in_parallel(current_, [&](Slot v) {
      if (apply(v, Gathers<P> ? std::move(sums_[v].item) : Sum(), take_mail(v))) scattering_.set(v);
    });
    scatter_all([&](Slot v) { scatter(v); });
  }

  /// The next slice of a locally asynchronous iteration. Returns whether that was its last.
  bool sweep_on() {
    constexpr std::size_t kBlocksPerThread = 8;
    const std::size_t count =
        std::min(kBlocksPerThread * host_.threads, blocks_.size() - 1 - cursor_);
    for_blocks(count, [&](std::size_t i) { sweep(cursor_ + i); });
    cursor_ = (cursor_ + count) % (blocks_.size() - 1);
    if (cursor_ != 0) return false;
    if (!std::exchange(has_run_, false)) limit_ = least_postponed_ + window_;
    least_postponed_ = kFar;
    return true;
  }

  /// `value_of(v)` is what sync has settled for each of the slots.
  template <class ValueOf>
  void merge(const SlotBits& slots, const ValueOf& value_of) {
    in_parallel(slots, [&](Slot v) {
      if (note(v, program_.merge_apply(states[v].item, value_of(v), context_))) scattering_.set(v);
    });
    if (scattering_.any()) limit_ = -kFar;
    scatter_all([&](Slot v) {
      if constexpr (requires { &P::merge_scatter; })
        send_along(v,
                   [&](const auto&... arguments) { return program_.merge_scatter(arguments...); });
      else
        scatter(v);
    });
  }

  void count_messages(Slot v, std::uint64_t count) const {
    if (!messages.empty()) [[unlikely]]
      std::atomic_ref(messages[v]).fetch_add(count, std::memory_order_relaxed);
  }

  /// What a checkpoint holds, but for the edges.
  auto fields() { return std::tie(states, active, updated, mail_); }

  const Fragment& fragment;
  CsmEdges<P> edges;
  BySlot<State> states;
  SlotBits active;
  SlotBits updated;
  mutable std::vector<std::uint64_t> messages;  ///< Empty unless they are counted.

 private:
  static constexpr bool kHasMail = !std::is_empty_v<Message>;
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  template <class Body>
  void for_blocks(std::size_t count, const Body& body) const {
    if (shared_ && count > 1) return host_.parallel_tasks(count, body);
    for (std::size_t i = 0; i < count; ++i) body(i);
  }

  template <class Visit>
  void in_parallel(const SlotBits& slots, const Visit& visit) const {
    for_blocks(blocks_.size() - 1,
               [&](std::size_t i) { slots.for_each(blocks_[i], blocks_[i + 1], visit); });
  }

  /// As in delta-stepping: a few edges' length, and less where a vertex has many.
  double priority_window() const {
    double length = 1;
    if constexpr (requires { &P::length; }) {
      length = 0;
      for (const auto& edge : edges.states)
        length += std::isfinite(program_.length(edge.item))
                      ? program_.length(edge.item) / static_cast<double>(edges.states.size())
                      : 0;
    }
    return 8 * length * fragment.size() /
           static_cast<double>(1 + edges.arcs_before(fragment.size()));
  }

  void sweep(std::size_t block) {
    double least = kFar;
    bool has_run = false;
    active.for_each(blocks_[block], blocks_[block + 1], [&](Slot v) {
      active.reset(v, shared_);
      Message message = take_mail(v);
      if constexpr (requires { &P::priority; }) {
        if (const double priority = program_.priority(states[v].item, message);
            priority > limit_ && !context_.is_bulk_synchronous) {
          least = std::min(least, priority);
          return send(v, message);
        }
      }
      has_run = true;
      if (apply(v, gather(v), std::move(message))) scatter(v);
    });
    const std::lock_guard lock(sweep_mutex_);
    least_postponed_ = std::min(least_postponed_, least);
    has_run_ |= has_run;
  }

  void add(Sum& sum, const Sum& term) const {
    if constexpr (requires { &P::sum; })
      sum = program_.sum(sum, term);
    else
      sum += term;
  }

  /// Each edge that is gathered along carries a message.
  template <class At>
  void count_along(Slot v, std::uint64_t first, std::uint64_t last, const At& at) const {
    if (messages.empty()) return;
    count_messages(v, last - first);
    for (; first < last; ++first) count_messages(at(first).first, 1);
  }

  Sum gather(Slot v) const {
    Sum sum = {};
    if constexpr (requires { &P::gathers; }) {
      if (!program_.gathers(context_)) return sum;
    }
    if constexpr (Gathers<P>) {
      edges.for_each_list(v, program_.gather_edges,
                          [&](std::uint64_t i, std::uint64_t last, const auto& at) {
                            const auto term = [at, seen = shown(), &own = states[v].item,
                                               &program = program_](std::uint64_t arc) {
                              const auto [neighbor, edge] = at(arc);
                              return program.gather(own, edge, seen(neighbor));
                            };
                            count_along(v, i, last, at);
                            Sum part = std::move(sum);
                            // In pairs of pairs, additions of numbers need not wait for each other.
                            if constexpr (std::is_floating_point_v<Sum> && !requires { &P::sum; }) {
                              for (; i + 4 <= last; i += 4)
                                part += (term(i) + term(i + 1)) + (term(i + 2) + term(i + 3));
                            }
                            for (; i < last; ++i) add(part, term(i));
                            sum = std::move(part);
                          });
    }
    return sum;
  }

  /// Both return whether the vertex scatters.
  bool apply(Slot v, Sum sum, Message message) {
    return note(v, program_.apply(states[v].item, {std::move(sum), std::move(message),
                                                   fragment.is_master(v), context_}));
  }

  bool note(Slot v, csm::Next next) {
    show(v);
    if (next.again) active.set(v, shared_);
    if (next.updated) updated.set(v);
    return next.scatter;
  }

  void show(Slot v) {
    if constexpr (kShowsAtomically)
      std::atomic_ref(shown_[v].item)
          .store(shown_of(program_, states[v].item), std::memory_order_relaxed);
  }

  template <class Scatter>
  void scatter_all(const Scatter& scatter_at) {
    if (!scattering_.any()) return;
    if constexpr (UpdatesEdges<P>) {
      const bool from_source = edges.goes(program_.scatter_edges, 0);
      const bool from_target = !fragment.directed || edges.goes(program_.scatter_edges, 1);
      for (std::size_t i = 0; i < edges.links.size(); ++i) {
        const auto [source, target, row] = edges.links[i];
        if ((from_source && scattering_.test(source)) || (from_target && scattering_.test(target)))
          program_.update_edge(states[source].item, edges.states[i].item, states[target].item);
      }
    }
    in_parallel(scattering_, scatter_at);
    scattering_.clear();
  }

  void scatter([[maybe_unused]] Slot v) {
    if constexpr (Scatters<P>)
      send_along(v, [&](const auto&... arguments) { return program_.scatter(arguments...); });
  }

  template <class Ask>
  void send_along(Slot v, const Ask& ask) {
    edges.for_each_list(v, program_.scatter_edges,
                        [&](std::uint64_t i, std::uint64_t last, const auto& at) {
                          const auto seen = shown();
                          const State& own = states[v].item;
                          for (const auto arc = at; i < last; ++i) {
                            const auto [neighbor, edge] = arc(i);
                            if (const auto message = ask(own, edge, seen(neighbor))) {
                              send(neighbor, *message);
                              count_messages(v, 1);
                              count_messages(neighbor, 1);
                            }
                          }
                        });
  }

  template <class Use>
  void with_mail([[maybe_unused]] Slot v, [[maybe_unused]] const Use& use) {
    if constexpr (kHasMail) {
      if (!shared_) return use(mail_[v].item);
      const auto unlock = [](std::atomic_flag* lock) { lock->clear(std::memory_order_release); };
      while (locks_[v].test_and_set(std::memory_order_acquire)) {
      }
      const std::unique_ptr<std::atomic_flag, decltype(unlock)> held(&locks_[v], unlock);
      use(mail_[v].item);
    }
  }

  void send(Slot v, const Message& message) {
    with_mail(v, [&](Message& box) { box += message; });
    active.set(v, shared_);
  }

  Message take_mail(Slot v) {
    Message message = {};
    with_mail(v, [&](Message& box) { std::swap(box, message); });
    return message;
  }

  const CsmHost& host_;
  const P& program_;
  const csm::Context& context_;
  bool shared_;
  BySlot<std::conditional_t<kShowsAtomically, Shown, char>> shown_;
  BySlot<Message> mail_;
  std::vector<std::atomic_flag> locks_;
  BySlot<Sum> sums_;
  SlotBits current_;
  SlotBits scattering_;
  /// Where each block starts, in words of SlotBits, so that no two threads write one word for their
  /// own slots.
  std::vector<std::size_t> blocks_ = {0};
  std::size_t cursor_ = 0;

  std::mutex sweep_mutex_;
  double window_ = 0;
  double limit_ = -kFar;
  double least_postponed_ = kFar;
  bool has_run_ = false;
};

}  // namespace varve::detail
