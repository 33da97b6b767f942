#pragma once

#include "src/deploy/journal.h"
#include "src/deploy/provider.h"

namespace varve::deploying {

/// Keeps the machines that are really held in step with the journal's fleet. The journal names a
/// machine before it is asked for, and until it has been given back.
class Hosts {
 public:
  Hosts(const DeployOptions& options, Journal& journal);

  const placement::Bidder& bidder() const { return bidder_; }
  /// In the order of the fleet. Empty for ranks on this host.
  std::vector<std::string> names() const;

  std::set<std::uint64_t> with_notice() const;
  /// Those on which no worker can be started.
  std::set<std::uint64_t> silent() const;
  bool is_review_due() const;

  /// These change the fleet alone. review() says whether parts move.
  void repartition(std::vector<std::uint64_t> part_bytes);
  bool review();
  void lose(const std::set<std::uint64_t>& numbers);
  /// A file that cannot be read leaves the last prices in force.
  void read_prices_again();

  /// Where a spot machine cannot be had, its parts go elsewhere.
  void start_missing();
  /// One that cannot be given back is tried again next time. Returns whether all were.
  bool stop_unused();

  /// A line for the log.
  void say(const std::string& line) const;

 private:
  placement::Time review_horizon() const;

  const DeployOptions& options_;
  Journal& journal_;
  placement::Fleet& fleet_ = journal_.state.fleet;
  std::map<std::uint64_t, Held>& held_ = journal_.state.held;
  Provider provider_;
  std::vector<std::string> notes_;
  placement::Bidder bidder_;
};

}  // namespace varve::deploying
