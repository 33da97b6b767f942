// The whole public API.
#pragma once

#include "varve/database.h"
#include "varve/diff.h"
#include "varve/error.h"
#include "varve/export.h"
#include "varve/gas.h"
#include "varve/igas.h"
#include "varve/query.h"
#include "varve/stream.h"
