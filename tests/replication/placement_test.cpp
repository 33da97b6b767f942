// Planning, against cases that are worked out here and against brute force.

#include <gtest/gtest.h>
#include <numeric>
#include <random>

#include "replication/placement/billing.h"
#include "replication/placement/fleet.h"
#include "replication/placement/oracle.h"
#include "replication/placement/packing.h"
#include "replication/placement/simulator.h"
#include "replication/placement/sizing.h"
#include "replication/placement/staleness.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

using namespace placement;

constexpr std::uint64_t kGib = 1 << 30;
constexpr Money kCent = 10'000;

/// Table 5.1 of Hourglass.
std::vector<placement::MachineType> c4_types() {
  return {{"large", 15 * kGib / 4, 100'000},
          {"xlarge", 15 * kGib / 2, 199'000},
          {"2xlarge", 15 * kGib, 398'000},
          {"4xlarge", 30 * kGib, 796'000},
          {"8xlarge", 60 * kGib, 1'591'000}};
}

TEST(Sizing, GivesThePapersNumbersOfParts) {
  const auto parts = [](std::uint64_t gib, Goal goal, std::uint32_t most) {
    return divide(gib * kGib, c4_types(), goal, most).part_bytes();
  };
  EXPECT_EQ(parts(60, Goal::cost, 4096), std::vector(16, 15 * kGib / 4));
  EXPECT_EQ(parts(40, Goal::cost, 4096).size(), 11U);
  EXPECT_EQ(parts(40, Goal::cost, 10).size(), 6U);
  EXPECT_EQ(parts(100, Goal::speed, 10), std::vector(2, 50 * kGib));
  std::vector<std::uint64_t> apart(2, 15 * kGib);
  apart.resize(10, 15 * kGib / 4);
  EXPECT_EQ(parts(60, Goal::balanced, 4096), apart);
  EXPECT_EQ(parts(60, Goal::balanced, 1).size(), 1U);
  expect_error(ErrorKind::bad_input, "61 GiB fits no machine", [&] { parts(122, Goal::cost, 2); });
}

TEST(Oracle, BidsAPercentileOfSimilarPeriods) {
  // Four periods start at 10, and peak at 30, 12, 20 and 10. Their second hours start at 30, 12, 11
  // and 10.
  const Pool pool{{},
                  "",
                  {{0, 10},
                   {100, 30},
                   {10'000, 10},
                   {10'100, 12},
                   {20'000, 10},
                   {20'100, 20},
                   {20'200, 11},
                   {30'000, 10},
                   {50'000, 99}}};
  for (const auto& [risk, bid, expected_risk] :
       {std::tuple{0.0, 30, 0.0}, {0.25, 20, 0.25}, {0.6, 12, 0.5}, {1.0, 10, 0.75}}) {
    const Forecast found = forecast(pool, 40'000, kHour, risk, 4);
    EXPECT_EQ(std::tuple(found.bid, found.risk, found.price), std::tuple(bid, expected_risk, 10.0));
  }
  EXPECT_EQ(forecast(pool, 40'000, 2 * kHour, 0, 4).price, (4 * 10 + 30 + 12 + 11 + 10) / 8.0);
  // A fifth comes from the next closest price, 11, and peaks there.
  EXPECT_EQ(forecast(pool, 40'000, kHour, 0.6, 5).bid, 11);
  // The period from 30,000 is not over yet, and so does not count.
  EXPECT_EQ(forecast(pool, 31'000, kHour, 1, 3).bid, 12);
  EXPECT_EQ(forecast(pool, 200, kHour, 0.25).bid, 30);
}

TEST(Billing, FollowsEachMarketsRules) {
  const Pool pool{{}, "", {{0, 3600}, {1800, 7200}, {7000, 36'000}}};
  const auto cost = [&](Market market, Time to, bool was_evicted) {
    return bill(market, &pool, 0, {0, to, was_evicted});
  };
  EXPECT_EQ(cost(Market::auction, 10, false), 3600);
  EXPECT_EQ(cost(Market::auction, 3600, false), 3600);
  EXPECT_EQ(cost(Market::auction, 7300, false), 3600 + 7200 + 36'000);
  EXPECT_EQ(cost(Market::auction, 7300, true), 3600 + 7200);
  EXPECT_EQ(cost(Market::auction, 3599, true), 0);
  EXPECT_EQ(cost(Market::fixed, 10, false), 60);
  EXPECT_EQ(cost(Market::fixed, 3599, true), 0);
  EXPECT_EQ(cost(Market::fixed, 3700, true), 3600 + 100 * 2);
  EXPECT_EQ(bill(Market::fixed, nullptr, 720, {5, 1805}), 360);
}

/// Tries each item in each open bin, and in a new one of each kind.
double cheapest_by_trial(std::span<const std::uint64_t> items, std::span<const Bin> bins,
                         std::vector<std::uint64_t>& room) {
  if (items.empty()) return 0;
  double best = HUGE_VAL;
  const std::size_t open = room.size();
  for (std::size_t i = 0; i < open + bins.size(); ++i) {
    if (i >= open) room.push_back(bins[i - open].bytes);
    if (const std::size_t at = std::min(i, open); room[at] >= items[0]) {
      room[at] -= items[0];
      best = std::min(best, (i < open ? 0 : bins[i - open].cost) +
                                cheapest_by_trial(items.subspan(1), bins, room));
      room[at] += items[0];
    }
    room.resize(open);
  }
  return best;
}

double cost_if_valid(const Packing& packing, std::span<const std::uint64_t> items,
                     std::span<const Bin> bins) {
  double cost = 0;
  std::vector<int> times_placed(items.size());
  for (const auto& [bin, packed] : packing.bins) {
    std::uint64_t used = 0;
    for (const std::uint32_t item : packed) {
      used += items[item];
      ++times_placed[item];
    }
    EXPECT_LE(used, bins[bin].bytes);
    cost += bins[bin].cost;
  }
  EXPECT_EQ(times_placed, std::vector(items.size(), 1));
  return cost;
}

TEST(Packing, IsAsCheapAsBruteForce) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 150; ++trial) {
    std::vector<std::uint64_t> items(1 + random() % 6);
    std::ranges::generate(items, [&] { return 1 + random() % 6; });
    std::vector<Bin> bins = {{6, 900'000, true}};
    for (int i = 0; i < 3; ++i)
      bins.push_back({2 + random() % 14, 100'000.0 * static_cast<double>(1 + random() % 12) +
                                             static_cast<double>(random() % 2)});
    std::vector<std::uint64_t> room;
    EXPECT_EQ(cost_if_valid(pack(items, bins, std::chrono::minutes(1)), items, bins),
              cheapest_by_trial(items, bins, room));
    const Packing hurried = pack(items, bins, {});
    EXPECT_FALSE(hurried.is_optimal);
    EXPECT_EQ(cost_if_valid(hurried, items, bins),
              900'000.0 * static_cast<double>(hurried.bins.size()));
  }
}

TEST(Packing, PrefersFewerMachinesAtOnePrice) {
  const std::vector<std::uint64_t> items(4000, 1);
  EXPECT_EQ(
      pack(items, std::vector<Bin>{{1, 100, true}, {8, 800}, {2, 200}}, std::chrono::minutes(1))
          .bins.size(),
      500U);
}

Catalogue two_types(std::vector<PriceChange> small, std::vector<PriceChange> large) {
  const placement::MachineType one{"one", 1, 100 * kCent};
  const placement::MachineType three{"three", 3, 300 * kCent};
  return {{one, three}, {{one, "", std::move(small)}, {three, "", std::move(large)}}};
}

PlanOptions in_market(Market market) { return {.machines = {}, .prices = {}, .market = market}; }

TEST(Fleet, TakesSpareMemoryFirstAndKeepsATimeLineForEachGroup) {
  const Bidder bidder(two_types({{0, 10 * kCent}}, {{0, 15 * kCent}}), in_market(Market::auction));
  Fleet fleet;
  EXPECT_EQ(fleet.repartition(bidder, std::vector<std::uint64_t>(5, 1), 0).started.size(), 2U);
  // Of the three parts, one fits the other machine, and two need a new one.
  const auto change = fleet.lose(bidder, {1}, 1000);
  ASSERT_EQ(change.started.size(), 1U);
  EXPECT_EQ(fleet.rentals[0].machine.parts.size(), 3U);
  EXPECT_EQ(change.started[0].machine.parts.size(), 2U);
  for (const Time review : {3600, 4600, 7200, 8200}) {
    EXPECT_EQ(fleet.next_review(), review);
    EXPECT_FALSE(fleet.review(bidder, review, review).moves_parts);
  }
  EXPECT_EQ(fleet.next_number, 4U);
}

TEST(Simulator, PaysWhatIsWorkedOutHere) {
  // Three small machines go at 5,400, in a free hour. A large one then serves for 2.5 hours.
  const Catalogue catalogue = two_types({{0, 10 * kCent}, {5400, 90 * kCent}}, {{0, 50 * kCent}});
  const std::vector<std::uint64_t> parts(3, 1);
  const auto auction =
      replay(Bidder(catalogue, in_market(Market::auction)), parts, 0, 4 * kHour, {});
  EXPECT_NEAR(auction.cost, 3 * 0.10 + 3 * 0.50, 1e-9);
  EXPECT_EQ(auction.evicted, 3U);
  EXPECT_DOUBLE_EQ(auction.evictions, 3.0 / 9);
  // Without bids they stay, at the price of each hour's start, until the next plan.
  const auto fixed = replay(Bidder(catalogue, in_market(Market::fixed)), parts, 0, 4 * kHour, {});
  EXPECT_NEAR(fixed.cost, 3 * 2 * 0.10 + 2 * 0.50, 1e-9);
  EXPECT_LT(fixed.staleness, auction.staleness);
}

TEST(Simulator, InterruptsAtTheGivenRate) {
  Catalogue catalogue = two_types({{0, kCent}}, {{0, 50 * kCent}});
  catalogue.pools[0].type.interruption_rate = 30;
  const auto outcome = replay(Bidder(catalogue, in_market(Market::fixed)),
                              std::vector<std::uint64_t>(40, 1), 0, 240 * kHour, {});
  EXPECT_NEAR(static_cast<double>(outcome.evicted), 400, 60);
}

TEST(Simulator, DoesNotSeeTheFuture) {
  std::mt19937 random(2);
  std::array<std::vector<PriceChange>, 2> prices;
  for (Time time = 0; time < 90 * kHour; time += 600) {
    for (std::size_t i = 0; i < 2; ++i)
      prices.at(i).push_back({time, kCent * static_cast<Money>((1 + 2 * i) * (5 + random() % 9))});
  }
  const auto cost = [&] {
    return replay(Bidder(two_types(prices[0], prices[1]), in_market(Market::auction)), {1, 1, 1},
                  30 * kHour, 60 * kHour, {})
        .cost;
  };
  const double knowing = cost();
  for (auto& changes : prices) changes.resize(std::size_t{60} * 6);
  EXPECT_EQ(cost(), knowing);
}

TEST(Staleness, AForeseenOutageFallsIntoThePause) {
  EXPECT_EQ(mean_staleness({}, 200, 100, 10), 50 + 10);
  // The batch starts at 85 and not at 100, and the next ones at 185 and 200.
  EXPECT_EQ(mean_staleness(std::vector<Outage>{{95, 150, true}}, 200, 100, 10),
            (85 * 52.5 + 100 * 60 + 15 * 17.5) / 200);
  // It is cut off, and starts again at 150.
  EXPECT_EQ(mean_staleness(std::vector<Outage>{{105, 150, false}}, 200, 100, 10),
            (150 * 85 + 50 * 35) / 200.0);
}

}  // namespace

}  // namespace varve::testing
