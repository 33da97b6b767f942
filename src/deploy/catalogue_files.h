#pragma once

#include "replication/placement/catalogue.h"
#include "varve/plan.h"

namespace varve::deploying {

/// Reads the machines and their prices, and adds to `notes` what it took for granted.
placement::Catalogue read_catalogue(const PlanOptions& options, std::vector<std::string>& notes);

}  // namespace varve::deploying
