// Between a query's own values and the public ones.
#pragma once

#include "query/values/datum.h"
#include "varve/query.h"

namespace varve::query {

Cell to_cell(const Datum& datum);
/// Throws for a vertex, an edge or a path.
Datum from_cell(const Cell& cell, unsigned depth = 0);

std::string date_text(Date date);

}  // namespace varve::query
