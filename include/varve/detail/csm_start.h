// A version's first states. Masters make them, and mirrors get copies.
#pragma once

#include <deque>

#include "varve/detail/csm_compute.h"
#include "varve/detail/wire.h"

namespace varve::detail {

template <class P>
class CsmStart {
 public:
  using States = BySlot<typename P::State>;

  CsmStart(CsmHost& host, const P& program, std::deque<CsmCompute<P>>& parts)
      : host_(host), program_(program), parts_(parts) {}

  /// `last` has the states of any version before, by fragment. Returns whether it started from
  /// those.
  bool start(const std::vector<States>& last, const csm::Context& last_context) {
    const bool is_warm = last_context.vertex_count > 0 && may_resume();
    const auto weights = out_weights();
    std::vector<std::string> post(host_.parts);
    for (std::size_t f = 0; f < parts_.size(); ++f) {
      const Fragment& fragment = parts_[f].fragment;
      for (Slot v = 0; v < fragment.size(); ++v) {
        if (!fragment.is_master(v)) continue;
        auto& state = parts_[f].states[v].item;
        state = program_.init(
            csm::VertexView(fragment, v, fragment.id(v), weights[f].empty() ? 0 : weights[f][v]));
        if constexpr (kResumes) {
          if (is_warm && fragment.previous_slots[v] != kNoSlot)
            program_.resume(state, last[f][fragment.previous_slots[v]].item, last_context);
        }
        for (const Replica mirror : fragment.mirrors_of(v))
          put(post[mirror.part], std::tie(mirror.slot, state));
      }
    }
    const auto copies = host_.exchange(std::move(post), {});
    for (std::size_t f = 0; f < parts_.size(); ++f) {
      for (std::string_view in = copies[f]; !in.empty();) {
        const auto v = take<Slot>(in);
        take_into(in, parts_[f].states[v].item);
      }
      activate(parts_[f]);
    }
    return is_warm;
  }

 private:
  static constexpr bool kResumes = requires { &P::resume; };

  bool may_resume() {
    if constexpr (kResumes) {
      const auto covers = [&]([[maybe_unused]] const gas::EdgeView& now,
                              [[maybe_unused]] const gas::EdgeView& was) {
        if constexpr (requires { &P::covers; })
          return program_.covers(CsmEdges<P>::state_of(program_, now),
                                 CsmEdges<P>::state_of(program_, was));
        else
          return std::is_empty_v<typename P::EdgeState>;
      };
      double shrunk = 0;
      for (const Fragment* fragment : host_.fragments)
        shrunk += fragment->only_grew(covers) ? 0 : 1;
      host_.exchange({}, {&shrunk, 1});
      return program_.resumes(shrunk == 0);
    }
    return false;
  }

  /// By fragment and slot. They are whole at the masters.
  std::vector<std::vector<double>> out_weights() {
    std::vector<std::vector<double>> weights(parts_.size());
    if constexpr (requires { &P::weight; }) {
      std::vector<std::string> post(host_.parts);
      for (std::size_t f = 0; f < parts_.size(); ++f) post_weights(parts_[f], weights[f], post);
      const auto terms = host_.exchange(std::move(post), {});
      for (std::size_t f = 0; f < parts_.size(); ++f) {
        for (std::string_view in = terms[f]; !in.empty();) {
          const auto v = take<Slot>(in);
          weights[f][v] += take<double>(in);
        }
      }
    }
    return weights;
  }

  void post_weights(const CsmCompute<P>& part, std::vector<double>& weights,
                    std::vector<std::string>& post) const {
    const Fragment& fragment = part.fragment;
    weights.resize(fragment.size());
    std::size_t number = 0;
    for (const auto [source, target, row] : fragment.links()) {
      const double weight =
          program_.weight(part.edges.states[UpdatesEdges<P> ? number++ : row].item);
      weights[source] += weight;
      if (!fragment.directed && source != target) weights[target] += weight;
    }
    for (Slot v = 0; v < fragment.size(); ++v) {
      if (!fragment.is_master(v))
        put(post[fragment.masters[v].part], std::pair(fragment.masters[v].slot, weights[v]));
    }
  }

  void activate(CsmCompute<P>& part) const {
    part.active.fill();
    if constexpr (requires { &P::starts_active; }) {
      for (Slot v = 0; v < part.fragment.size(); ++v) {
        if (!program_.starts_active(part.states[v].item)) part.active.reset(v);
      }
    }
  }

  CsmHost& host_;
  const P& program_;
  std::deque<CsmCompute<P>>& parts_;
};

}  // namespace varve::detail
