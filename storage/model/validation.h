// What the data model accepts from a caller. Each check throws Error.
#pragma once

#include <cstddef>
#include <string_view>

#include "varve/elements.h"

namespace varve::storage {

/// The name that a diff gives to labels, which no property may take.
inline constexpr std::string_view kLabelProperty = ":label";

/// The longest key, name or text value, in bytes.
inline constexpr std::size_t kMaxTextBytes = std::size_t{64} << 20;

void check_text(std::string_view text, std::string_view what);
void check_key(const Key& key);
void check_label(std::string_view label);
void check_property_name(std::string_view name);
void check_property_value(std::string_view name, const Value& value);
void check_properties(const Properties& properties);
void check_timestamp(Timestamp time);

}  // namespace varve::storage
