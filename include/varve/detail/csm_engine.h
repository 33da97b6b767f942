// The loop of one rank, after chapter II of Xiaoen Ju, Efficient Large-Scale Graph Processing.
#pragma once

#include <chrono>
#include <deque>
#include <future>
#include <typeinfo>

#include "varve/detail/csm_start.h"
#include "varve/detail/csm_sync.h"

namespace varve::detail {

template <class P>
class CsmEngine final : public CsmRunner {
 public:
  explicit CsmEngine(P program) : program_(std::move(program)) {}

  std::string name() const override { return typeid(P).name(); }

  void prepare(CsmHost& host) override {
    last_states_.clear();
    for (CsmCompute<P>& part : parts_)
      last_states_.push_back(requires { &P::resume; } ? std::move(part.states)
                                                      : decltype(part.states)());
    syncs_.clear();
    parts_.clear();
    const bool is_bulk = host.bulk_synchronous || program_.needs_bulk_synchrony;
    last_context_ = std::exchange(
        context_, {.vertex_count = host.vertex_count, .is_bulk_synchronous = is_bulk});
    is_asynchronous_ = host.locally_asynchronous.value_or(!is_bulk) &&
                       CsmCompute<P>::kShowsAtomically && !UpdatesEdges<P> &&
                       program_.phases == 1 && !program_.needs_bulk_synchrony;
    for (Fragment* fragment : host.fragments)
      syncs_.emplace_back(parts_.emplace_back(host, *fragment, program_, context_), program_,
                          host.deferred_switching, is_bulk);
  }

  Outcome run(CsmHost& host) override {
    Outcome outcome{.was_warm = CsmStart<P>(host, program_, parts_)
                                    .start(std::exchange(last_states_, {}), last_context_)};
    context_.all_are_active = !parts_.empty() && keeps_all_active();
    if (const auto saved = host.restore()) load(*saved);
    for (CsmCompute<P>& part : parts_) part.show_all();
    for (auto last_switch = Clock::now();;) {
      compute_until(last_switch + kPace);
      last_switch = Clock::now();
      Metadata metadata = switch_all(host);
      context_.is_bulk_synchronous ? sync(host, metadata) : sync_beside_compute(host, metadata);
      ++outcome.rounds;
      std::copy_n(metadata.begin(), context_.totals.size(), context_.totals.begin());
      if (metadata[kProgress] == 0) return outcome;
      for (CsmSync<P>& part : syncs_) part.merge();
      ++context_.round;
      context_.all_are_active = context_.all_are_active && keeps_all_active();
      if (metadata[kCheckpointDue] != 0)
        host.save(context_.round, [&](std::size_t f) { return checkpoint(f); });
    }
  }

  Value value(std::size_t fragment, Slot v) const override {
    if constexpr (requires { &P::value; })
      return program_.value(parts_[fragment].states[v].item, context_);
    else
      return Value(parts_[fragment].states[v].item);
  }

  std::uint64_t messages(std::size_t fragment, Slot v) const override {
    return parts_[fragment].messages.at(v);
  }

  std::string checkpoint(std::size_t fragment) override {
    std::string bytes;
    put(bytes, context_);
    put(bytes, parts_[fragment].fields());
    if (UpdatesEdges<P>) put(bytes, parts_[fragment].edges.states);
    return bytes;
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// A rank with work of its own starts a round this often, which keeps rounds few and their news
  /// fresh.
  static constexpr auto kPace = std::chrono::milliseconds(10);

  /// The program's totals, and then these two.
  static constexpr std::size_t kProgress = std::tuple_size_v<csm::Totals>;
  static constexpr std::size_t kCheckpointDue = kProgress + 1;
  using Metadata = std::array<double, kCheckpointDue + 1>;

  bool keeps_all_active() const {
    if constexpr (requires { &P::keeps_all_active; }) return program_.keeps_all_active(context_);
    return false;
  }

  bool has_work() const {
    return std::ranges::any_of(parts_, [](const CsmCompute<P>& part) { return part.active.any(); });
  }

  /// Computes up to the next point at which a merge may come.
  void step() {
    if (!is_midway_ && context_.all_are_active) {
      for (CsmCompute<P>& part : parts_) part.active.fill();
    }
    if (is_asynchronous_) {
      if (!parts_.empty() && parts_[turn_].sweep_on()) ++turn_;
      is_midway_ = turn_ < parts_.size();
      if (!is_midway_) turn_ = 0;
      return;
    }
    for (context_.phase = 0; context_.phase < program_.phases; ++context_.phase) {
      for (CsmCompute<P>& part : parts_) part.iterate();
    }
    context_.phase = 0;
  }

  /// To the end of an iteration at least.
  void compute_until(Clock::time_point deadline) {
    do step();
    while (is_midway_ || (!context_.is_bulk_synchronous && !context_.all_are_active &&
                          Clock::now() < deadline && has_work()));
  }

  Metadata switch_all(const CsmHost& host) {
    csm::Totals totals = {};
    if constexpr (requires { &P::tally; }) {
      for (CsmCompute<P>& part : parts_) {
        for (Slot v = 0; v < part.fragment.size(); ++v)
          program_.tally(part.states[v].item, part.fragment.is_master(v), totals);
      }
    }
    Metadata metadata = {};
    std::ranges::copy(totals, metadata.begin());
    metadata[kProgress] = context_.all_are_active || has_work() ? 1 : 0;
    for (CsmSync<P>& part : syncs_) metadata[kProgress] += static_cast<double>(part.begin());
    metadata[kCheckpointDue] = host.is_checkpoint_due() ? 1 : 0;
    return metadata;
  }

  /// The metadata goes out beside the mirrors' batches, which saves a wait for the network.
  void sync(CsmHost& host, Metadata& metadata) {
    std::vector<std::string> post(host.parts);
    for (CsmSync<P>& part : syncs_) part.post_to_masters(post);
    auto arrived =
        host.exchange(std::exchange(post, std::vector<std::string>(host.parts)), metadata);
    if (metadata[kProgress] == 0) return;
    for (std::size_t f = 0; f < syncs_.size(); ++f) syncs_[f].post_to_mirrors(arrived[f], post);
    arrived = host.exchange(std::move(post), {});
    for (std::size_t f = 0; f < syncs_.size(); ++f) syncs_[f].commit(arrived[f]);
  }

  void sync_beside_compute(CsmHost& host, Metadata& metadata) {
    auto round = std::async(std::launch::async, [&] { sync(host, metadata); });
    // Where all are active, another iteration on the same news from the others gains too little.
    while (round.wait_for(std::chrono::seconds(0)) != std::future_status::ready &&
           (is_midway_ || (!context_.all_are_active && has_work())))
      step();
    round.get();
  }

  void load(const std::vector<std::string>& saved) {
    for (std::size_t f = 0; f < parts_.size(); ++f) {
      std::string_view in = saved[f];
      take_into(in, context_);
      auto fields = parts_[f].fields();
      take_into(in, fields);
      if (UpdatesEdges<P>) take_into(in, parts_[f].edges.states);
    }
  }

  P program_;
  csm::Context context_;
  csm::Context last_context_;
  std::deque<CsmCompute<P>> parts_;
  std::deque<CsmSync<P>> syncs_;
  std::vector<typename CsmStart<P>::States> last_states_;
  bool is_asynchronous_ = false;
  bool is_midway_ = false;
  std::size_t turn_ = 0;
};

}  // namespace varve::detail
