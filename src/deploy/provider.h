#pragma once

#include <set>

#include "varve/deploy.h"

namespace varve::deploying {

/// Gets hosts and gives them back: through the user's two commands, or else as ranks on this host.
class Provider {
 public:
  /// `name` tells this deployment's machines from all others.
  Provider(const DeployOptions& options, std::string name);

  bool is_local() const { return options_.start_host.empty(); }
  std::string id_of(const Machine& machine) const;

  /// Returns the host's name. Both throw ErrorKind::io where the command fails.
  std::string start(const Machine& machine) const;
  /// `host` is empty where it is not known whether the machine started.
  void stop(const Machine& machine, const std::string& host) const;

  /// Whether someone has made the file that says it will be taken away.
  bool has_notice(const Machine& machine) const;

 private:
  std::filesystem::path notice_of(const Machine& machine) const;

  const DeployOptions& options_;
  std::string name_;
  std::filesystem::path notices_;
};

}  // namespace varve::deploying
