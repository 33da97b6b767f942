// Keeping an algorithm current on machines that can vanish. Link varve::deploy, and see
// docs/deploy.md.
#pragma once

#include <functional>

#include "varve/plan.h"
#include "varve/replication.h"

namespace varve {

struct DeployOptions {
  std::string branch;
  Workload workload;
  PlanOptions plan;
  /// The deployment's own, in which it keeps what it needs to go on after a crash.
  std::filesystem::path folder;
  /// One that every host has at this path. Empty means one inside `folder`.
  std::filesystem::path checkpoint = {};
  std::chrono::milliseconds checkpoint_every = std::chrono::seconds(30);
  /// The first version to answer for. Empty means the branch's first.
  std::string since = {};
  /// Returns once the branch's head is done.
  bool once = false;

  /// Programs and their first arguments. Without them, each machine is a rank on this host.
  std::vector<std::string> start_host = {};
  std::vector<std::string> stop_host = {};
  /// Where and how the ranks get their parts from this process. The token is made anew each time.
  ServeOptions serve = {.listen = "127.0.0.1:0"};
  ConnectOptions connect = {};

  /// Gets each version in order, and must have stored its result when it returns. After a crash of
  /// this process, the last one may come again.
  ResultCallback on_result;
  /// A line for each thing that happens.
  std::function<void(std::string_view)> log = {};
  /// Asked many times a second. On true, it makes a checkpoint, gives its machines back, and
  /// returns.
  std::function<bool()> should_stop = {};
};

/// Follows the branch. It gives its machines back when it throws, too.
void deploy(const Database& database, const DeployOptions& options);

}  // namespace varve
