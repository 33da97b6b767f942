#pragma once

#include <string>
#include <string_view>

#include "storage/graph/record.h"
#include "storage/util/function_ref.h"

namespace varve::storage {

/// Gives the value of a property that the two sides set differently.
using SettleProperty =
    FunctionRef<Value(Symbol name, const Value& base, const Value& left, const Value& right)>;

/// Merges two records of one element, by label and by property. `base` is empty where both sides
/// added the element.
std::string merge_records(std::string_view base, std::string_view left, std::string_view right,
                          SettleProperty settle);

}  // namespace varve::storage
