#include "storage/model/validation.h"

#include <fmt/core.h>

#include "storage/model/iso_time.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

void check_name(std::string_view name, std::string_view what) {
  if (name.empty()) {
    throw Error(ErrorKind::bad_input, fmt::format("the {} is empty", what),
                "give it at least one character");
  }
  check_text(name, what);
}

void check_scalar(const Value& value) {
  if (value.type() == Value::Type::text) check_text(value.text(), "text");
  if (value.type() == Value::Type::timestamp) check_timestamp(value.timestamp());
}

}  // namespace

void check_text(std::string_view text, std::string_view what) {
  if (text.size() > kMaxTextBytes) {
    throw Error(ErrorKind::limit, fmt::format("{} {} is longer than 64 MiB", what, in_quotes(text)),
                "keep it outside the graph, and store a reference to it");
  }
  require_utf8(text, what);
}

void check_key(const Key& key) {
  if (!key.is_integer()) check_name(key.text(), "vertex key");
}

void check_label(std::string_view label) { check_name(label, "label"); }

void check_property_name(std::string_view name) {
  check_name(name, "property name");
  if (name == kLabelProperty) {
    throw Error(ErrorKind::bad_input, "':label' is reserved for labels", "rename the property");
  }
}

void check_timestamp(Timestamp time) {
  if (time.nanoseconds < 0 || time.nanoseconds >= kNanosecondsPerSecond) {
    throw Error(ErrorKind::bad_input,
                fmt::format("a timestamp has {} nanoseconds", time.nanoseconds),
                "keep them from 0 to 999,999,999");
  }
}

void check_property_value(std::string_view name, const Value& value) {
  check_scalar(value);
  if (value.type() != Value::Type::list) return;
  for (const Value& item : value.list()) {
    if (item.is_absent() || item.type() == Value::Type::list) {
      throw Error(ErrorKind::bad_input,
                  fmt::format("the list in {} holds a list or an absent value", in_quotes(name)),
                  "a list holds booleans, numbers, text and timestamps");
    }
    check_scalar(item);
  }
}

void check_properties(const Properties& properties) {
  for (const auto& [name, value] : properties) {
    check_property_name(name);
    check_property_value(name, value);
  }
}

}  // namespace varve::storage
