// Paths and components. Each replica keeps the least value that it has heard of, so any order is
// right.
#include <cmath>

#include "engines/algorithms/settings.h"
#include "engines/csm/programs/built_in.h"
#include "varve/detail/csm_gas.h"

namespace varve::engines {
namespace {

template <class T, class EdgeState>
struct Least : csm::Program<T, csm::Min<T>, csm::None, csm::Min<T>, EdgeState> {
  csm::Next apply(T& own, const typename Least::Input& input) const {
    const bool falls = input.message.value < own;
    if (falls) own = input.message.value;
    return {.scatter = true, .updated = falls};
  }

  csm::Min<T> sync_switch(const T& own) const { return {own}; }

  csm::Next merge_apply(T& own, const csm::Min<T>& settled, const csm::Context& /*context*/) const {
    const bool falls = settled.value < own;
    if (falls) own = settled.value;
    return {.scatter = falls};
  }

  bool resumes(bool only_grew) const { return only_grew; }
  void resume(T& fresh, T last, const csm::Context& /*context*/) const {
    fresh = std::min(fresh, last);
  }

  static std::optional<csm::Min<T>> offer(T value, T neighbor) {
    return value < neighbor ? std::optional(csm::Min<T>{value}) : std::nullopt;
  }
};

template <class EdgeState>
struct Paths : Least<double, EdgeState> {
  Key source;

  double init(const csm::VertexView& vertex) const {
    return vertex.key() == source ? 0 : csm::Min<double>().value;
  }
  bool starts_active(double distance) const { return std::isfinite(distance); }
  double priority(double distance, const csm::Min<double>& message) const {
    return std::min(distance, message.value);
  }
};

struct Hops : Paths<csm::None> {
  auto scatter(double own, csm::None /*edge*/, double neighbor) const {
    return offer(own + 1, neighbor);
  }
  Value value(double hops, const csm::Context& /*context*/) const {
    return std::isfinite(hops) ? Value(static_cast<std::int64_t>(hops)) : Value();
  }
};

struct Distances : Paths<double> {
  std::string property;

  double init_edge(const csm::EdgeView& edge) const { return weight_of(edge, property, false); }
  double length(double edge) const { return edge; }
  bool covers(double now, double was) const { return now <= was; }
  auto scatter(double own, double edge, double neighbor) const {
    return offer(own + edge, neighbor);
  }
  Value value(double distance, const csm::Context& /*context*/) const {
    return std::isfinite(distance) ? Value(distance) : Value();
  }
};

struct Components : Least<std::int64_t, csm::None> {
  Components() { scatter_edges = Direction::both; }

  std::int64_t init(const csm::VertexView& vertex) const {
    return static_cast<std::int64_t>(vertex.id());
  }
  auto scatter(std::int64_t own, csm::None /*edge*/, std::int64_t neighbor) const {
    return offer(own, neighbor);
  }
};

}  // namespace

std::unique_ptr<detail::CsmRunner> runner_of(const Bfs& settings) {
  return detail::make_runner(Hops{{{}, required_source(settings.source)}});
}
std::unique_ptr<detail::CsmRunner> runner_of(const Sssp& settings) {
  Distances program;
  program.source = required_source(settings.source);
  program.property = settings.weight;
  return detail::make_runner(program);
}
std::unique_ptr<detail::CsmRunner> runner_of(const Wcc& /*settings*/) {
  return detail::make_runner(Components());
}

}  // namespace varve::engines
