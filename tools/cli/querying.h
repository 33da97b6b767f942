// What `query`, `shell` and `bisect -- query` have in common.
#pragma once

#include "tools/cli/command.h"
#include "varve/query.h"

namespace varve::cli {

/// `first`, then the flags of parameters and limits, then those of a write.
std::vector<Parameter> with_query_parameters(std::vector<Parameter> first);
QueryOptions query_options_of(Context& context);

/// Takes "name=value". The value is JSON, or else text.
void set_parameter(std::string_view typed, Cell::Map& parameters);

/// Runs a query, in the transaction if there is one, and prints its rows and notes.
void print_query(Context& context, Database& database, Transaction* transaction,
                 std::string_view text, QueryOptions options);

}  // namespace varve::cli
