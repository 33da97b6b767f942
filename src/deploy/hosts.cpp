#include <fmt/format.h>

#include "engines/csm/launch/session.h"
#include "src/deploy/hosts.h"
#include "src/deploy/planning.h"
#include "storage/util/text.h"

namespace varve::deploying {
namespace {

using placement::Rental;

placement::Time wall_clock() { return Timestamp::now().seconds; }

}  // namespace

Hosts::Hosts(const DeployOptions& options, Journal& journal)
    : options_(options),
      journal_(journal),
      provider_(options, journal.state.name),
      bidder_(bidder_for(options.plan, notes_)) {
  for (const std::string& note : notes_) say("note: " + note);
  if (const auto newest = bidder_.catalogue().newest();
      wall_clock() - newest > 24 * placement::kHour)
    say(fmt::format("note: the newest price is of {}; the files are read again each period",
                    Timestamp{newest}.to_string()));
}

void Hosts::say(const std::string& line) const {
  if (options_.log) options_.log(line);
}

std::vector<std::string> Hosts::names() const {
  std::vector<std::string> all;
  for (const Rental& rental : fleet_.rentals) {
    if (!provider_.is_local()) all.push_back(held_.at(rental.machine.number).host);
  }
  return all;
}

std::set<std::uint64_t> Hosts::with_notice() const {
  std::set<std::uint64_t> numbers;
  for (const Rental& rental : fleet_.rentals) {
    if (provider_.has_notice(rental.machine)) numbers.insert(rental.machine.number);
  }
  return numbers;
}

std::set<std::uint64_t> Hosts::silent() const {
  std::set<std::uint64_t> numbers;
  for (const Rental& rental : fleet_.rentals) {
    const auto held = held_.find(rental.machine.number);
    if (held == held_.end() || held->second.host.empty() ||
        (!provider_.is_local() && !engines::host_answers(held->second.host)))
      numbers.insert(rental.machine.number);
  }
  return numbers;
}

/// A machine that is billed by the hour must be gone before its next hour starts.
placement::Time Hosts::review_horizon() const {
  return wall_clock() + (options_.plan.market == Market::auction ? 300 : 0);
}

bool Hosts::is_review_due() const { return fleet_.next_review() <= review_horizon(); }

void Hosts::read_prices_again() try {
  std::vector<std::string> said_before;
  bidder_ = bidder_for(options_.plan, said_before);
} catch (const Error& error) {
  say(fmt::format("note: the last prices stay, since {}", error.what()));
}

void Hosts::repartition(std::vector<std::uint64_t> part_bytes) {
  fleet_.repartition(bidder_, std::move(part_bytes), wall_clock());
}

bool Hosts::review() { return fleet_.review(bidder_, wall_clock(), review_horizon()).moves_parts; }

void Hosts::lose(const std::set<std::uint64_t>& numbers) {
  if (numbers.empty()) return;
  const auto change = fleet_.lose(bidder_, numbers, wall_clock());
  for (const Rental& lost : change.stopped)
    say(fmt::format("lost {}", provider_.id_of(lost.machine)));
  say(change.started.empty()
          ? "spare memory takes the parts"
          : storage::counted(change.started.size(), "new machine") + " will take parts");
}

void Hosts::start_missing() {
  const auto is_missing = [&](const Rental& rental) {
    return !held_.contains(rental.machine.number);
  };
  while (std::ranges::any_of(fleet_.rentals, is_missing)) {
    const Machine machine = std::ranges::find_if(fleet_.rentals, is_missing)->machine;
    held_[machine.number] = {machine, {}};
    journal_.save();
    try {
      const std::string& host = held_[machine.number].host = provider_.start(machine);
      say(fmt::format("started {} on {}: {}, {}", provider_.id_of(machine), host, machine.type,
                      machine.is_spot ? "spot" : "on demand"));
    } catch (const Error& error) {
      if (!machine.is_spot) throw;
      say(error.what());
      bidder_.avoid(machine);
      std::set<std::uint64_t> alike = {machine.number};
      for (const Rental& other : fleet_.rentals) {
        if (is_missing(other) && other.machine.type == machine.type &&
            other.machine.zone == machine.zone)
          alike.insert(other.machine.number);
      }
      fleet_.lose(bidder_, alike, wall_clock());
    }
  }
  journal_.save();
}

bool Hosts::stop_unused() {
  std::erase_if(held_, [&](const auto& entry) {
    const auto& [machine, host] = entry.second;
    if (std::ranges::count(fleet_.rentals, entry.first,
                           [](const Rental& rental) { return rental.machine.number; }) > 0)
      return false;
    try {
      provider_.stop(machine, host);
      say("gave back " + provider_.id_of(machine));
      return true;
    } catch (const Error& error) {
      say(error.what());
      return false;
    }
  });
  journal_.save();
  return held_.size() <= fleet_.rentals.size();
}

}  // namespace varve::deploying
