#include "storage/merge/record_merge.h"

#include <algorithm>
#include <array>
#include <map>

namespace varve::storage {

std::string merge_records(std::string_view base, std::string_view left, std::string_view right,
                          SettleProperty settle) {
  const std::array records = {Record::decode(base), Record::decode(left), Record::decode(right)};
  std::map<Symbol, std::array<bool, 3>> labels;
  std::map<Symbol, std::array<Value, 3>> values;
  for (std::size_t side = 0; side < records.size(); ++side) {
    for (const Symbol label : records.at(side).labels) labels[label].at(side) = true;
    for (const auto& [name, value] : records.at(side).properties) values[name].at(side) = value;
  }

  Record merged{.labels = {}, .key = records[1].key, .properties = {}};
  for (const auto& [label, held] : labels) {
    if (held[1] == held[0] ? held[2] : held[1]) merged.add_label(label);
  }
  for (const auto& [name, sides] : values) {
    const auto& [was, on_left, on_right] = sides;
    if (on_left == was || on_left == on_right) {
      merged.set(name, on_right);
    } else {
      merged.set(name, on_right == was ? on_left : settle(name, was, on_left, on_right));
    }
  }
  return merged.encode();
}

}  // namespace varve::storage
