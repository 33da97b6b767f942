#include <numeric>

#include "replication/placement/fleet.h"

namespace varve::placement {
namespace {

template <class Test>
std::vector<Rental> take_out(std::vector<Rental>& rentals, const Test& test) {
  const auto taken = std::ranges::stable_partition(rentals, std::not_fn(test));
  std::vector<Rental> out(taken.begin(), taken.end());
  rentals.erase(taken.begin(), taken.end());
  return out;
}

std::vector<std::uint32_t> parts_on(const std::vector<Rental>& rentals) {
  std::vector<std::uint32_t> parts;
  for (const Rental& rental : rentals)
    parts.insert(parts.end(), rental.machine.parts.begin(), rental.machine.parts.end());
  std::ranges::sort(parts);
  return parts;
}

/// Largest first, each onto the first machine with room. Returns those that are left.
std::vector<std::uint32_t> fill_spare_memory(Fleet& fleet, std::vector<std::uint32_t> parts) {
  std::vector<std::uint64_t> room;
  for (const Rental& rental : fleet.rentals) {
    room.push_back(rental.machine.memory_bytes);
    for (const std::uint32_t part : rental.machine.parts) room.back() -= fleet.part_bytes[part];
  }
  std::ranges::stable_sort(parts, std::greater(),
                           [&](std::uint32_t part) { return fleet.part_bytes[part]; });
  std::vector<std::uint32_t> left;
  for (const std::uint32_t part : parts) {
    const auto spare = std::ranges::find_if(
        room, [&](std::uint64_t bytes) { return bytes >= fleet.part_bytes[part]; });
    (spare == room.end()
         ? left
         : fleet.rentals[static_cast<std::size_t>(spare - room.begin())].machine.parts)
        .push_back(part);
    if (spare != room.end()) *spare -= fleet.part_bytes[part];
  }
  return left;
}

/// A bid cannot be raised, so a machine whose bid is too low does not serve.
bool serves_as(const Machine& held, const Machine& wanted) {
  return std::tie(held.type, held.zone, held.is_spot, held.memory_bytes) ==
             std::tie(wanted.type, wanted.zone, wanted.is_spot, wanted.memory_bytes) &&
         held.bid >= wanted.bid;
}

/// Puts the parts on the cheapest machines, which come from `reusable` where they can.
Fleet::Change rent(Fleet& fleet, const Bidder& bidder, std::span<const std::uint32_t> parts,
                   std::vector<Rental> reusable, Time now) {
  const Time period = bidder.options().period.count();
  const auto sizes_on = [&](const Machine& machine) {
    std::multiset<std::uint64_t> sizes;
    for (const std::uint32_t part : machine.parts) sizes.insert(fleet.part_bytes[part]);
    return sizes;
  };
  const std::vector<Rental> before = reusable;
  const std::size_t first = fleet.rentals.size();
  Fleet::Change change;
  for (Machine& wanted : bidder.choose(parts, fleet.part_bytes, now).machines) {
    const auto serves = [&](const Rental& rental) { return serves_as(rental.machine, wanted); };
    auto held = std::ranges::find_if(reusable, [&](const Rental& rental) {
      return serves(rental) && sizes_on(rental.machine) == sizes_on(wanted);
    });
    change.moves_parts |= held == reusable.end();
    if (held == reusable.end()) held = std::ranges::find_if(reusable, serves);
    if (held == reusable.end()) {
      wanted.number = fleet.next_number++;
      change.started.push_back(
          fleet.rentals.emplace_back(Rental{std::move(wanted), now, now + period}));
      continue;
    }
    Rental& kept = fleet.rentals.emplace_back(std::move(*held));
    reusable.erase(held);
    kept.machine.parts = std::move(wanted.parts);
    kept.machine.price = wanted.price;
    kept.review_at += std::max<Time>(0, now - kept.review_at) / period * period + period;
  }
  change.stopped = std::move(reusable);
  // Where only equal parts would change places, all stay where they are.
  for (Rental& kept :
       std::span(fleet.rentals).subspan(change.moves_parts ? fleet.rentals.size() : first))
    kept.machine.parts = std::ranges::find(before, kept.machine.number, [](const Rental& rental) {
                           return rental.machine.number;
                         })->machine.parts;
  return change;
}

}  // namespace

Fleet::Change Fleet::repartition(const Bidder& bidder, std::vector<std::uint64_t> sizes, Time now) {
  part_bytes = std::move(sizes);
  std::vector<std::uint32_t> parts(part_bytes.size());
  std::iota(parts.begin(), parts.end(), 0);
  for (Rental& rental : rentals) {
    rental.machine.parts.clear();
    rental.review_at -= rental.review_at > now ? bidder.options().period.count() : 0;
  }
  return rent(*this, bidder, parts, std::exchange(rentals, {}), now);
}

Fleet::Change Fleet::review(const Bidder& bidder, Time now, Time due) {
  auto ending = take_out(rentals, [&](const Rental& rental) { return rental.review_at <= due; });
  const auto parts = parts_on(ending);
  return parts.empty() ? Change() : rent(*this, bidder, parts, std::move(ending), now);
}

Fleet::Change Fleet::lose(const Bidder& bidder, const std::set<std::uint64_t>& numbers, Time now) {
  auto lost = take_out(
      rentals, [&](const Rental& rental) { return numbers.contains(rental.machine.number); });
  const auto left = fill_spare_memory(*this, parts_on(lost));
  Change change = left.empty() ? Change() : rent(*this, bidder, left, {}, now);
  // Without hours to bill, one time line serves all.
  for (Rental& rental : rentals) {
    if (bidder.options().market == Market::fixed) rental.review_at = rentals.front().review_at;
  }
  change.moves_parts = !lost.empty();
  change.stopped = std::move(lost);
  return change;
}

bool Fleet::covers(std::uint64_t number) const {
  Fleet rest = *this;
  const auto lost =
      take_out(rest.rentals, [&](const Rental& rental) { return rental.machine.number == number; });
  return fill_spare_memory(rest, parts_on(lost)).empty();
}

Time Fleet::next_review() const {
  return std::ranges::min_element(rentals, {}, &Rental::review_at)->review_at;
}

}  // namespace varve::placement
