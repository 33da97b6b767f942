#include "query/values/compare.h"

#include <bit>
#include <cmath>

#include "query/graph/graph.h"
#include "storage/model/iso_time.h"

namespace varve::query {
namespace {

bool is_time(const Datum& datum) { return datum.is<Timestamp>() || datum.is<Date>(); }
bool is_nan(const Datum& datum) { return datum.is<double>() && std::isnan(datum.as<double>()); }

/// It holds every integer and every double.
long double exactly(const Datum& number) {
  return number.is<double>() ? static_cast<long double>(number.as<double>())
                             : static_cast<long double>(number.as<std::int64_t>());
}

int rank_of(const Datum& datum) {
  constexpr std::array kRanks = {10, 7, 8, 8, 5, 5, 1, 2, 6, 3, 0, 4};
  return is_nan(datum) ? 9 : kRanks.at(datum.index());
}

bool same_node(Node a, Node b) {
  return a.graph == b.graph ? a.slot == b.slot : a.graph->key(a.slot) == b.graph->key(b.slot);
}
bool same_rel(Rel a, Rel b) {
  return a.graph == b.graph ? a == b : a.graph->edge_id(a) == b.graph->edge_id(b);
}

}  // namespace

Timestamp instant_of(const Datum& time) {
  return time.is<Date>() ? Timestamp{time.as<Date>().days * storage::kSecondsPerDay}
                         : time.as<Timestamp>();
}

std::optional<bool> equals(const Datum& a, const Datum& b) {
  if (a.is_null() || b.is_null()) return std::nullopt;
  if (a.type() <= Type::text || a.type() != b.type()) return !is_nan(a) && equivalent(a, b);
  if (a.items().size() != b.items().size() || a.parts().names != b.parts().names) return false;
  bool unknown = false;
  for (std::size_t i = 0; i < a.items().size(); ++i) {
    const auto same = equals(a.items()[i], b.items()[i]);
    if (same == false) return false;
    unknown |= !same.has_value();
  }
  return unknown ? std::nullopt : std::optional(true);
}

std::optional<std::partial_ordering> compare(const Datum& a, const Datum& b) {
  if (a.is<std::int64_t>() && b.is<std::int64_t>())
    return a.as<std::int64_t>() <=> b.as<std::int64_t>();
  if (a.is_number() && b.is_number()) return exactly(a) <=> exactly(b);
  if (is_time(a) && is_time(b)) return instant_of(a) <=> instant_of(b);
  if (a.type() != b.type()) return std::nullopt;
  if (a.is<std::string>()) return a.as<std::string>() <=> b.as<std::string>();
  if (a.is<bool>()) return a.as<bool>() <=> b.as<bool>();
  if (!a.is<List>()) return std::nullopt;
  for (std::size_t i = 0; i < std::min(a.items().size(), b.items().size()); ++i) {
    const auto order = compare(a.items()[i], b.items()[i]);
    if (!order || std::is_neq(*order)) return order;
  }
  return a.items().size() <=> b.items().size();
}

std::weak_ordering sort_order(const Datum& a, const Datum& b) {
  if (a.is<std::int64_t>() && b.is<std::int64_t>())
    return a.as<std::int64_t>() <=> b.as<std::int64_t>();
  if (rank_of(a) != rank_of(b) || a.is_null() || is_nan(a)) return rank_of(a) <=> rank_of(b);
  if (a.is<Node>())
    return a.as<Node>().graph->key(a.as<Node>().slot) <=>
           b.as<Node>().graph->key(b.as<Node>().slot);
  if (a.is<Rel>())
    return a.as<Rel>().graph->edge_id(a.as<Rel>()) <=> b.as<Rel>().graph->edge_id(b.as<Rel>());
  if (a.type() <= Type::text) {
    const std::partial_ordering order = *compare(a, b);
    return int{std::is_gt(order)} <=> int{std::is_lt(order)};
  }
  if (a.parts().names != b.parts().names) return a.parts().names <=> b.parts().names;
  return std::lexicographical_compare_three_way(a.items().begin(), a.items().end(),
                                                b.items().begin(), b.items().end(), sort_order);
}

bool equivalent(const Datum& a, const Datum& b) {
  if (a.is<Node>()) return b.is<Node>() && same_node(a.as<Node>(), b.as<Node>());
  if (a.is<Rel>()) return b.is<Rel>() && same_rel(a.as<Rel>(), b.as<Rel>());
  return std::is_eq(sort_order(a, b));
}

std::uint64_t hash_of(const Datum& datum) {
  using storage::mix64;
  switch (datum.type()) {
    case Type::null: return 1;
    case Type::boolean: return mix64(2 + datum.as<bool>());
    case Type::integer: return mix64(static_cast<std::uint64_t>(datum.as<std::int64_t>()));
    case Type::real: {
      const double number = datum.as<double>();
      if (number >= -0x1p63 && number < 0x1p63 && std::trunc(number) == number)
        return hash_of(static_cast<std::int64_t>(number));
      return std::isnan(number) ? 4 : mix64(std::bit_cast<std::uint64_t>(number));
    }
    case Type::timestamp:
    case Type::date:
      return mix64(static_cast<std::uint64_t>(instant_of(datum).seconds) * 1'000'000'007 +
                   static_cast<std::uint64_t>(instant_of(datum).nanoseconds));
    case Type::node: return mix64(datum.as<Node>().graph->id_of(datum.as<Node>().slot));
    case Type::rel: return datum.as<Rel>().graph->hash(datum.as<Rel>());
    case Type::text: return storage::hash64(datum.as<std::string>());
    default: break;
  }
  std::uint64_t hash = 5;
  for (const Datum& item : datum.items()) hash = mix64(hash + 1) ^ hash_of(item);
  return hash;
}

}  // namespace varve::query
