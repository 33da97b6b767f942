#include <fmt/format.h>
#include <map>

#include "replication/placement/billing.h"
#include "replication/placement/fleet.h"
#include "replication/placement/simulator.h"
#include "replication/placement/staleness.h"
#include "storage/util/hash.h"
#include "storage/util/report_progress.h"

namespace varve::placement {
namespace {

constexpr Time kNever = INT64_MAX / 2;
constexpr Time kNotice = 120;

class Replay {
 public:
  Replay(const Bidder& bidder, Time from, Time to, const SimulationOptions& options)
      : bidder_(bidder),
        options_(options),
        from_(from),
        to_(to),
        notice_(bidder.options().market == Market::fixed ? kNotice : 0) {}

  Simulation::Outcome run(const std::vector<std::uint64_t>& part_bytes) {
    take_on(fleet_.repartition(bidder_, part_bytes, from_));
    periods_ = fleet_.rentals.size();
    for (Time now = next_event(); now < to_; now = next_event()) {
      storage::report_progress(options_.progress,
                               {"Simulating", static_cast<std::uint64_t>(now - from_),
                                static_cast<std::uint64_t>(to_ - from_)});
      std::set<std::uint64_t> doomed;
      for (const auto& [number, eviction] : evictions_) {
        if (eviction - notice_ <= now) doomed.insert(number);
      }
      doomed.empty() ? review(now) : evict(doomed, now);
    }
    for (const Rental& rental : fleet_.rentals) pay(rental, to_, false);
    std::ranges::stable_sort(outages_, {}, &Outage::from);
    outcome_.evictions = static_cast<double>(outcome_.evicted) / static_cast<double>(periods_);
    outcome_.staleness = mean_staleness(outages_, to_ - from_, options_.interval.count(),
                                        (options_.batch_time + options_.checkpoint_time).count());
    return outcome_;
  }

 private:
  Time next_event() const {
    Time next = fleet_.next_review();
    for (const auto& [number, eviction] : evictions_) next = std::min(next, eviction - notice_);
    return next;
  }

  void review(Time now) {
    const std::size_t others = static_cast<std::size_t>(std::ranges::count_if(
        fleet_.rentals, [&](const Rental& rental) { return rental.review_at > now; }));
    const Fleet::Change change = fleet_.review(bidder_, now, now);
    periods_ += fleet_.rentals.size() - others;
    for (const Rental& rental : change.stopped) pay(rental, now, false);
    take_on(change);
    if (change.moves_parts) pause(now, now, change, true);
  }

  /// `now` is the time of the notice, if the market gives one.
  void evict(const std::set<std::uint64_t>& numbers, Time now) {
    const Fleet::Change change = fleet_.lose(bidder_, numbers, now);
    outcome_.evicted += numbers.size();
    periods_ += change.started.size();
    for (const Rental& rental : change.stopped) pay(rental, now + notice_, true);
    take_on(change);
    pause(now + notice_, now, change, notice_ > 0);
  }

  void pause(Time from, Time ordered, const Fleet::Change& change, bool is_foreseen) {
    const Time ready =
        std::max(from, ordered + (change.started.empty() ? 0 : options_.startup.count()));
    outages_.push_back(
        {from - from_, ready + options_.checkpoint_time.count() - from_, is_foreseen});
  }

  void take_on(const Fleet::Change& change) {
    for (const Rental& rental : change.started)
      evictions_[rental.machine.number] = eviction_of(rental);
  }

  /// The one look at the future, which no decision sees before its time.
  Time eviction_of(const Rental& rental) const {
    const Pool* pool = bidder_.pool_of(rental.machine);
    if (pool == nullptr) return kNever;
    if (!rental.machine.bid) {
      const double draw = std::ldexp(
          static_cast<double>(storage::hash64(rental.machine.type, rental.machine.number) >> 11),
          -53);
      return rental.since + notice_ + 1 +
             static_cast<Time>(std::min(seconds_to_interruption(pool->type, draw), 1e15));
    }
    const Money bid = std::llround(*rental.machine.bid * 1e6);
    for (const auto [time, price] :
         std::span(pool->changes).subspan(pool->known_at(rental.since))) {
      if (price > bid) return time;
    }
    return kNever;
  }

  void pay(const Rental& rental, Time until, bool was_evicted) {
    const Machine& machine = rental.machine;
    outcome_.cost +=
        in_units(bill(bidder_.options().market, bidder_.pool_of(machine),
                      std::llround(machine.price * 1e6), {rental.since, until, was_evicted}));
    evictions_.erase(machine.number);
  }

  const Bidder& bidder_;
  const SimulationOptions& options_;
  Time from_;
  Time to_;
  Time notice_;
  Fleet fleet_;
  std::map<std::uint64_t, Time> evictions_;
  std::vector<Outage> outages_;
  std::uint64_t periods_ = 0;
  Simulation::Outcome outcome_;
};

Catalogue only(const MachineType& type, const Catalogue& catalogue) {
  Catalogue single{{type}, {}};
  std::ranges::copy_if(catalogue.pools, std::back_inserter(single.pools),
                       [&](const Pool& pool) { return pool.type.name == type.name; });
  return single;
}

}  // namespace

Simulation::Outcome replay(const Bidder& bidder, const std::vector<std::uint64_t>& part_bytes,
                           Time from, Time to, const SimulationOptions& options) {
  return Replay(bidder, from, to, options).run(part_bytes);
}

Simulation compare_strategies(const Bidder& bidder, const std::vector<std::uint64_t>& part_bytes,
                              const SimulationOptions& options) {
  constexpr Time kMostPeriods = 1'000'000;
  const Catalogue& catalogue = bidder.catalogue();
  std::map<std::string, Time> first_prices;
  for (const Pool& pool : catalogue.pools) {
    Time& first = first_prices.try_emplace(pool.type.name, kNever).first->second;
    first = std::min(first, pool.changes.front().time);
  }
  const Time start =
      std::ranges::max_element(first_prices, {}, &std::pair<const std::string, Time>::second)
          ->second;
  const Time from = start + (options.learning.count() > 0 ? options.learning.count()
                                                          : (catalogue.newest() - start) / 4);
  const Time to = from + (catalogue.newest() - from) / kHour * kHour;
  if (to <= from || from == start)
    throw Error(
        ErrorKind::bad_input,
        fmt::format("all types have prices only from {} to {}, which leaves no hour to simulate",
                    Timestamp{start}.to_string(), Timestamp{catalogue.newest()}.to_string()),
        "give a longer trace, or a shorter --learn");
  if ((to - start) / std::min(bidder.options().period, options.interval).count() > kMostPeriods)
    throw Error(ErrorKind::limit, "a simulation has at most 1,000,000 periods, and as many batches",
                "lengthen --period and --interval, or check the prices' times");

  Simulation simulation{Timestamp{from}, Timestamp{to}, {}};
  auto& outcomes = simulation.outcomes;
  const auto add = [&](std::string name, const Bidder& strategy) {
    outcomes.push_back(replay(strategy, part_bytes, from, to, options));
    outcomes.back().strategy = std::move(name);
    outcomes.back().saving = 1 - outcomes.back().cost / outcomes.front().cost;
  };
  add("on-demand", Bidder(on_demand_only(catalogue), bidder.options()));
  std::map<double, std::size_t> by_past_cost;
  for (const MachineType& type : catalogue.types) {
    if (type.memory_bytes < std::ranges::max(part_bytes)) {
      simulation.notes.push_back(type.name + " alone is no strategy, since a part does not fit it");
      continue;
    }
    const Bidder single(only(type, catalogue), bidder.options());
    by_past_cost.emplace(replay(single, part_bytes, start, from, options).cost, outcomes.size());
    add(type.name, single);
  }
  outcomes.push_back(outcomes[by_past_cost.begin()->second]);
  simulation.notes.push_back("best-past is " +
                             std::exchange(outcomes.back().strategy, "best-past"));
  add("hourglass", bidder);
  return simulation;
}

}  // namespace varve::placement
