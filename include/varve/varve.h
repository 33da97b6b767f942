// All that varve::varve offers. The public API is the namespaces varve, varve::gas, varve::igas and
// varve::csm; any other that a header names is internal.
#pragma once

#include "varve/database.h"
#include "varve/diff.h"
#include "varve/error.h"
#include "varve/export.h"
#include "varve/gas.h"
#include "varve/igas.h"
#include "varve/query.h"
#include "varve/report.h"
#include "varve/stream.h"
