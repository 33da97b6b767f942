// Sync on one fragment: mirrors to masters to mirrors. All but begin() and merge() may run beside
// Compute.
#pragma once

#include "varve/detail/csm_compute.h"
#include "varve/detail/wire.h"

namespace varve::detail {

template <class P>
class CsmSync {
 public:
  using Sync = typename P::Sync;
  using Post = std::vector<std::string>;

  CsmSync(CsmCompute<P>& compute, const P& program, bool deferred, bool is_bulk_synchronous)
      : compute_(compute),
        fragment_(compute.fragment),
        program_(program),
        deferred_(deferred && kMayDefer),
        local_(fragment_.size()),
        settled_(fragment_.size()),
        switched_(fragment_.size()),
        heard_(fragment_.size()),
        synced_(fragment_.size()) {
    for (Slot v = 0; v < fragment_.size(); ++v) {
      if (!fragment_.is_lone(v) || (program.merges_lone_vertices && is_bulk_synchronous))
        synced_.set(v);
    }
  }

  /// Takes the updated vertices out of Compute's hands. Returns how many they are.
  std::uint64_t begin() {
    std::swap(switched_, compute_.updated);
    compute_.updated.clear();
    switched_.keep(synced_);
    heard_.clear();
    std::uint64_t count = 0;
    switched_.for_each([&](Slot v) {
      ++count;
      if constexpr (kMayDefer)
        local_[v].item = deferred_ ? Sync() : program_.sync_switch(compute_.shown()(v));
      else
        local_[v].item = program_.sync_switch(compute_.states[v].item);
    });
    return count;
  }

  void post_to_masters(Post& post) {
    switched_.for_each([&](Slot v) {
      if (fragment_.is_master(v)) return;
      send(post, fragment_.masters[v], switch_now(v));
      compute_.count_messages(v, 2);  // Sent by one replica, and received by another.
    });
  }

  void post_to_mirrors(std::string_view from_mirrors, Post& post) {
    while (!from_mirrors.empty()) {
      const auto v = take<Slot>(from_mirrors);
      Sync theirs = take<Sync>(from_mirrors);
      settled_[v].item =
          heard_.test(v) ? sync_sum(std::move(settled_[v].item), theirs) : std::move(theirs);
      heard_.set(v);
    }
    switched_.for_each([&](Slot v) {
      if (!fragment_.is_master(v) || heard_.test(v)) return;
      settled_[v].item = Sync();
      heard_.set(v);
    });
    heard_.for_each([&](Slot v) {
      const Sync own = switched_.test(v) ? switch_now(v) : Sync();
      Sync& settled = settled_[v].item;
      if constexpr (requires { &P::sync_apply; })
        settled = program_.sync_apply(own, settled);
      else
        settled = sync_sum(own, settled);
      for (const Replica mirror : fragment_.mirrors_of(v)) send(post, mirror, settled);
      compute_.count_messages(v, 2 * fragment_.mirrors_of(v).size());
    });
  }

  void commit(std::string_view from_masters) {
    while (!from_masters.empty()) {
      const auto v = take<Slot>(from_masters);
      take_into(from_masters, settled_[v].item);
      heard_.set(v);
    }
    if constexpr (requires { &P::sync_commit; })
      heard_.for_each([&](Slot v) {
        settled_[v].item =
            program_.sync_commit(switched_.test(v) ? local_[v].item : Sync(), settled_[v].item);
      });
  }

  void merge() {
    compute_.merge(heard_, [&](Slot v) -> const Sync& { return settled_[v].item; });
  }

 private:
  using Shown = typename CsmCompute<P>::Shown;
  static constexpr bool kMayDefer =
      CsmCompute<P>::kShowsAtomically &&
      requires(const P& program, const Shown& shown) { program.sync_switch(shown); };

  const Sync& switch_now(Slot v) {
    if constexpr (kMayDefer) {
      if (deferred_) local_[v].item = program_.sync_switch(compute_.shown()(v));
    }
    return local_[v].item;
  }

  Sync sync_sum(Sync sum, const Sync& term) const {
    if constexpr (requires { &P::sync_sum; })
      sum = program_.sync_sum(sum, term);
    else
      sum += term;
    return sum;
  }

  static void send(Post& post, Replica to, const Sync& value) {
    if constexpr (WordSized<Sync> && !std::is_empty_v<Sync> && !HasFields<Sync> &&
                  !TupleLike<Sync>) {
      // The same bytes in one step.
      std::array<char, sizeof to.slot + sizeof value> bytes;
      std::memcpy(bytes.data(), &to.slot, sizeof to.slot);
      std::memcpy(bytes.data() + sizeof to.slot, &value, sizeof value);
      post[to.part].append(bytes.data(), bytes.size());
    } else {
      put(post[to.part], std::tie(to.slot, value));
    }
  }

  CsmCompute<P>& compute_;
  const Fragment& fragment_;
  const P& program_;
  bool deferred_;
  BySlot<Sync> local_;
  BySlot<Sync> settled_;
  SlotBits switched_;
  SlotBits heard_;
  SlotBits synced_;
};

}  // namespace varve::detail
