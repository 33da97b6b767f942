// The parts of varvedb._native, which only the package itself calls. _native.pyi lists them.
#pragma once

#include "src/python/arrow/table.h"
#include "src/python/native/call.h"
#include "varve/database.h"

namespace varve::python {

void bind_tables(nb::module_& module);
void bind_snapshots(nb::module_& module);
void bind_transactions(nb::module_& module);
void bind_history(nb::module_& module);
void bind_merging(nb::module_& module);
void bind_import(nb::module_& module);
void bind_analytics(nb::module_& module);

struct Rows {
  std::shared_ptr<const arrow::Table> table;
};

/// Has `fill` make a table, as the call's work.
Rows collect(Call& call, storage::FunctionRef<void(arrow::Table&)> fill);

}  // namespace varve::python
