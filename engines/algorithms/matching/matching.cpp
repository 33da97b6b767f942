// In each round every free vertex on the left asks one free neighbour, and each that is asked takes
// the asker that hashes lowest. So the answer does not depend on the number of threads.
#include "engines/algorithms/matching/matching.h"

#include <algorithm>
#include "engines/algorithms/relaxed.h"
#include "storage/graph/record.h"
#include "storage/util/hash.h"

namespace varve::engines {
namespace {

/// One of v's free neighbours on the right, at random so that askers spread out; or v itself.
Slot choose_partner(const GraphView& view, Slot v, const BigVector<std::uint8_t>& free_right,
                    std::uint64_t salt) {
  Slot chosen = v;
  std::uint64_t lowest = UINT64_MAX;
  const auto consider = [&](Slot u) {
    if (free_right[u] == 0) return;
    const std::uint64_t draw = storage::mix64(storage::make_ends(v, u) ^ salt) / 2;
    if (draw < lowest) chosen = u;
    lowest = std::min(lowest, draw);
  };
  view.out.for_each_neighbor(v, consider);
  if (view.directed) view.in.for_each_neighbor(v, consider);
  return chosen;
}

}  // namespace

bool is_left(const GraphContext& context, const Matching& settings, Slot slot, storage::Row row) {
  if (!settings.left_label)
    return context.key(slot).is_integer() && context.key(slot).integer() % 2 == 0;
  const auto label = context.names().find_name(*settings.left_label);
  if (!label || row == storage::kNoRow) return false;
  return storage::has_label(context.graph().records()[row], *label);
}

BigVector<std::uint8_t> left_side(const GraphContext& context, const Matching& settings) {
  BigVector<std::uint8_t> left(context.view().slots);
  storage::parallel_each(left.size(), [&](std::size_t i) {
    const auto v = static_cast<Slot>(i);
    left[v] = is_left(context, settings, v, context.graph().vertex_row(v));
  });
  return left;
}

BigVector<VertexRef> match(const GraphView& view, const BigVector<std::uint8_t>& left) {
  struct Ask {
    Slot from;
    Slot to;
  };
  BigVector<VertexRef> partners(view.slots, kNoPartner);
  BigVector<std::uint8_t> free_right(view.slots);
  BigVector<std::uint64_t> best_bid(view.slots, UINT64_MAX);
  BigVector<Ask> asks;
  for (Slot v = 0; v < view.slots; ++v) {
    free_right[v] = left[v] == 0;
    if (left[v] != 0) asks.push_back({v, v});
  }
  for (std::uint64_t round = 1; !asks.empty(); ++round) {
    const std::uint64_t salt = storage::mix64(round);
    const auto bid = [&](Slot v) {
      return storage::make_ends(static_cast<Slot>(storage::mix64(v ^ salt)), v);
    };
    storage::parallel_blocks(asks.size(), 128, [&](std::size_t from, std::size_t to) {
      for (Ask& ask : std::span(asks).subspan(from, to - from)) {
        ask.to = choose_partner(view, ask.from, free_right, salt);
        if (ask.to != ask.from) relaxed::lower(best_bid[ask.to], bid(ask.from));
      }
    });
    std::erase_if(asks, [&](Ask ask) {
      if (best_bid[ask.to] != bid(ask.from)) return ask.to == ask.from;
      partners[ask.from] = VertexRef{ask.to};
      partners[ask.to] = VertexRef{ask.from};
      free_right[ask.to] = 0;
      return true;
    });
  }
  return partners;
}

}  // namespace varve::engines
