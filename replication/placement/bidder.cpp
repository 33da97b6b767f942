#include <fmt/format.h>

#include "replication/placement/bidder.h"
#include "replication/placement/oracle.h"
#include "replication/placement/packing.h"

namespace varve::placement {
namespace {

constexpr double kMonth = kHour * 24 * 30;

}  // namespace

double interruption_chance(const MachineType& type, Time seconds) {
  return -std::expm1(-type.interruption_rate * static_cast<double>(seconds) / kMonth);
}

double seconds_to_interruption(const MachineType& type, double chance) {
  return type.interruption_rate > 0 ? -std::log1p(-chance) * kMonth / type.interruption_rate
                                    : HUGE_VAL;
}

const Pool* Bidder::pool_of(const Machine& machine) const {
  for (const Pool& pool : catalogue_.pools) {
    if (machine.is_spot && pool.type.name == machine.type && pool.zone == machine.zone)
      return &pool;
  }
  return nullptr;
}

void Bidder::avoid(const Machine& machine) {
  if (const Pool* pool = pool_of(machine))
    catalogue_.pools.erase(catalogue_.pools.begin() + (pool - catalogue_.pools.data()));
}

std::vector<Machine> Bidder::offers(Time now) const {
  std::vector<Machine> all;
  all.reserve(catalogue_.types.size() + catalogue_.pools.size());
  for (const MachineType& type : catalogue_.types)
    all.push_back({.type = type.name,
                   .zone = {},
                   .price = in_units(static_cast<double>(type.on_demand)),
                   .memory_bytes = type.memory_bytes});
  const Time period = options_.period.count();
  for (const Pool& pool : catalogue_.pools) {
    if (pool.known_at(now) == 0) continue;
    Machine spot{.type = pool.type.name,
                 .zone = pool.zone,
                 .is_spot = true,
                 .memory_bytes = pool.type.memory_bytes};
    if (options_.market == Market::auction) {
      const auto [bid, risk, price] = forecast(pool, now, period, options_.risk);
      spot.bid = in_units(static_cast<double>(bid));
      spot.risk = risk;
      spot.price = in_units(price);
    } else {
      spot.risk = interruption_chance(pool.type, period);
      spot.price = in_units(period <= kHour ? static_cast<double>(pool.price_at(now))
                                            : forecast(pool, now, period, 0).price);
    }
    if (spot.risk <= options_.risk) all.push_back(std::move(spot));
  }
  return all;
}

Bidder::Choice Bidder::choose(std::span<const std::uint32_t> parts,
                              std::span<const std::uint64_t> part_bytes, Time now) const {
  std::vector<std::uint64_t> items;
  for (const std::uint32_t part : parts) {
    if (items.emplace_back(part_bytes[part]) > catalogue_.types.back().memory_bytes)
      throw Error(ErrorKind::bad_input,
                  fmt::format("a part of {:.4g} GiB fits no machine", in_gib(items.back())),
                  "list a larger one");
  }
  const std::vector<Machine> offered = offers(now);
  std::vector<Bin> bins;
  bins.reserve(offered.size());
  for (const Machine& offer : offered)
    bins.push_back({offer.memory_bytes, std::round(offer.price * 1e6), !offer.is_spot});
  const Packing packing = pack(items, bins, options_.time_limit);
  Choice choice{{}, packing.is_optimal};
  for (const auto& [bin, packed] : packing.bins) {
    Machine& machine = choice.machines.emplace_back(offered[bin]);
    for (const std::uint32_t item : packed) machine.parts.push_back(parts[item]);
    std::ranges::sort(machine.parts);
  }
  return choice;
}

}  // namespace varve::placement
