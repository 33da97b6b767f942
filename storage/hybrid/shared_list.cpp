#include "storage/hybrid/shared_list.h"

#include <algorithm>

namespace varve::storage {
namespace {

void patch_column(std::vector<std::uint32_t>& items, std::span<const PlacedArc> out,
                  std::span<const PlacedArc> in, std::uint32_t Arc::*field) {
  std::uint32_t* data = items.data();
  for (std::size_t i = 0; i < out.size(); ++i) {
    const std::size_t end = i + 1 < out.size() ? out[i + 1].position : items.size();
    std::copy(data + out[i].position + 1, data + end, data + out[i].position - i);
  }
  items.resize(items.size() - out.size() + in.size());
  data = items.data();
  std::size_t end = items.size();
  for (std::size_t left = in.size(); left > 0; --left) {
    const std::size_t position = in[left - 1].position;
    std::copy_backward(data + position + 1 - left, data + end - left, data + end);
    data[position] = in[left - 1].arc.*field;
    end = position;
  }
}

}  // namespace

SharedList::SharedList(std::span<const Arc> arcs) : targets_(arcs.size()) {
  std::ranges::transform(arcs, targets_.begin(), &Arc::target);
  if (std::ranges::none_of(arcs, &Arc::row)) return;
  rows_.resize(arcs.size());
  std::ranges::transform(arcs, rows_.begin(), &Arc::row);
}

detail::Arcs SharedList::arcs() const {
  return {targets_.data(), rows_.empty() ? nullptr : rows_.data(),
          static_cast<std::uint32_t>(targets_.size())};
}

void SharedList::patch(std::span<const PlacedArc> out, std::span<const PlacedArc> in) {
  if (!rows_.empty() ||
      std::ranges::any_of(in, [](const PlacedArc& placed) { return placed.arc.row != 0; })) {
    rows_.resize(targets_.size());
    patch_column(rows_, out, in, &Arc::row);
  }
  patch_column(targets_, out, in, &Arc::target);
}

}  // namespace varve::storage
