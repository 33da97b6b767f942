#pragma once

#include <cstddef>
#include <numeric>

namespace varve::storage {

/// Lays lists end to end, on one thread, keeping the order within each: list i comes to lie from
/// offsets[i] to offsets[i + 1]. distribute() is for many items in few lists.
///
/// `items(take)` calls `take(list, parts...)` for each item, the same each time. `make_room(total)`
/// is called once, and then `place(position, parts...)` for each item.
template <class Offsets, class Items, class MakeRoom, class Place>
void lay_out_lists(Offsets& offsets, std::size_t lists, const Items& items,
                   const MakeRoom& make_room, const Place& place) {
  // Counted two places on, a list's start is one place on, where it moves to the list's end.
  offsets.assign(lists + 2, 0);
  items([&](std::size_t list, const auto&...) { ++offsets[list + 2]; });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  make_room(offsets.back());
  items([&](std::size_t list, const auto&... parts) { place(offsets[list + 1]++, parts...); });
  offsets.pop_back();
}

/// The same, where `take(list, item)` gives what `laid_out` holds.
template <class Offsets, class Items, class Array>
void lay_out_lists(Offsets& offsets, std::size_t lists, const Items& items, Array& laid_out) {
  lay_out_lists(
      offsets, lists, items, [&](std::size_t total) { laid_out.resize(total); },
      [&](std::size_t position, const auto& item) { laid_out[position] = item; });
}

}  // namespace varve::storage
