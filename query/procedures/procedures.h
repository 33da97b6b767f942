#pragma once

#include <functional>
#include <span>

#include "query/functions/functions.h"
#include "query/graph/graph.h"

namespace varve::query {

/// What CALL runs.
struct Procedure {
  struct Column {
    std::string name;
    Type type = Type::any;
  };
  /// Takes a row, and says whether more are wanted.
  using Yield = storage::FunctionRef<bool(const std::vector<Datum>&)>;

  std::string name;
  std::vector<Column> inputs;
  std::size_t least_inputs;
  std::vector<Column> outputs;
  std::function<void(const Graph&, Guard&, Arguments, Yield)> run;
};

/// The key of an argument that is a node or a key.
Key key_in(const Datum& argument);

std::vector<Procedure> history_procedures();
std::vector<Procedure> algorithm_procedures();

}  // namespace varve::query
