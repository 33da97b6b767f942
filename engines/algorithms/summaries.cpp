#include "engines/algorithms/compute.h"
#include "engines/algorithms/share_sum.h"

namespace varve::engines {
namespace {

using Cells = std::vector<Value>;
using Reals = SlotResult<double>;
using Counts = SlotResult<std::uint32_t>;
using Totals = SlotResult<std::uint64_t>;
using Groups = SlotResult<VertexRef>;

template <class T>
struct Summary {
  using Item = T;
  std::vector<std::string> columns;
  Cells (*make)(const SlotResult<T>&);
};

Cells triangle_count(const Totals& corners) {
  std::uint64_t sum = 0;
  corners.for_each_value([&](std::uint64_t value) { sum += value; });
  return {sum / 3};
}

template <class T>
Cells count_and_largest(const SlotResult<T>& result) {
  std::uint64_t count = 0;
  T largest = 0;
  result.for_each_value([&](T value) { ++count, largest = std::max(largest, value); });
  Cells cells(2);
  cells[0] = count;
  if (count > 0) cells[1] = largest;
  return cells;
}

Cells largest(const Counts& counts) { return {count_and_largest(counts).back()}; }

Cells leader(const Reals& ranks) {
  const auto top = ranks.top(1);
  return top.empty() ? Cells(2) : Cells{Value(top[0].first), top[0].second};
}

Cells groups_and_largest(const Groups& labels) {
  BigVector<std::uint32_t> sizes(labels.size(), 0);
  std::uint64_t groups = 0;
  std::uint32_t largest = 0;
  labels.for_each_value([&](VertexRef label) {
    const std::uint32_t size = ++sizes[static_cast<Slot>(label)];
    groups += size == 1;
    largest = std::max(largest, size);
  });
  return {groups, largest};
}

Cells mean(const Reals& values) {
  std::uint64_t count = 0;
  ShareSum sum;
  values.for_each_value([&](double value) { ++count, sum.add(value); });
  return {sum.mean(count)};
}

Cells pairs(const Groups& partners) {
  std::uint64_t matched = 0;
  partners.for_each_value([&](VertexRef) { ++matched; });
  return {matched / 2};
}

Summary<double> summary_of(const PageRank& /*settings*/) { return {{"top", "top_value"}, leader}; }
Summary<double> summary_of(const TunkRank& /*settings*/) { return summary_of(PageRank()); }
Summary<std::uint32_t> summary_of(const Bfs& /*settings*/) {
  return {{"reached", "farthest"}, count_and_largest};
}
Summary<double> summary_of(const Sssp& /*settings*/) {
  return {{"reached", "farthest"}, count_and_largest};
}
Summary<VertexRef> summary_of(const Wcc& /*settings*/) {
  return {{"components", "largest"}, groups_and_largest};
}
Summary<VertexRef> summary_of(const Scc& /*settings*/) { return summary_of(Wcc()); }
Summary<std::uint64_t> summary_of(const Triangles& /*settings*/) {
  return {{"triangles"}, triangle_count};
}
Summary<double> summary_of(const Lcc& /*settings*/) { return {{"mean"}, mean}; }
Summary<std::uint32_t> summary_of(const KCore& /*settings*/) { return {{"max_core"}, largest}; }
Summary<VertexRef> summary_of(const Cdlp& /*settings*/) {
  return {{"communities"},
          [](const Groups& labels) { return Cells{groups_and_largest(labels).front()}; }};
}
Summary<std::uint32_t> summary_of(const Degree& /*settings*/) { return {{"max"}, largest}; }
Summary<VertexRef> summary_of(const Matching& /*settings*/) { return {{"pairs"}, pairs}; }

}  // namespace

std::unique_ptr<VersionValues> result_of(const Algorithm& algorithm, GraphContext& context,
                                         Values values) {
  const auto make = [&](const auto& settings) -> std::unique_ptr<VersionValues> {
    using Item = typename decltype(summary_of(settings))::Item;
    return std::make_unique<SlotResult<Item>>(context, std::get<BigVector<Item>>(std::move(values)),
                                              summary_of(settings).make);
  };
  return std::visit(make, algorithm);
}

}  // namespace varve::engines

std::vector<std::string> varve::summary_columns(const Algorithm& algorithm) {
  return std::visit([](const auto& settings) { return engines::summary_of(settings).columns; },
                    algorithm);
}
