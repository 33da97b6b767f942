#pragma once

#include <string>

#include "varve/value.h"

namespace varve::storage {

/// Appends what Value::to_string() gives.
void append_text(std::string& out, const Value& value);

/// Appends the value as JSON. What JSON lacks becomes a string, or with `tagged` an object that
/// keeps its type: {"$timestamp":"..."} and {"$double":"NaN"}.
void append_json(std::string& out, const Value& value, bool tagged);

}  // namespace varve::storage
