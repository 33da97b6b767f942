#include <algorithm>

#include "query/functions/characters.h"
#include "query/functions/functions.h"

namespace varve::query {
namespace {

Datum range(Arguments args, Guard& guard) {
  for (const Datum& arg : args) {
    if (!arg.is<std::int64_t>())
      wrong_type("range", arg, "integers", "ArgumentError: InvalidArgumentType");
  }
  __extension__ using Wide = __int128;
  const Wide step = args.size() > 2 ? args[2].as<std::int64_t>() : 1;
  if (step == 0)
    throw QueryError("ArgumentError: NumberOutOfRange", "the step of a range is 0", "give another");
  const Wide count =
      std::max<Wide>(0, (args[1].as<std::int64_t>() + step - args[0].as<std::int64_t>()) / step);
  guard.check_room(static_cast<std::size_t>(std::min<Wide>(count * Wide{sizeof(Datum)}, SIZE_MAX)));
  std::vector<Datum> items;
  items.reserve(static_cast<std::size_t>(count));
  for (Wide i = 0; i < count; ++i) {
    if (i % (1 << 20) == 1 << 19) guard.check_time();
    items.emplace_back(static_cast<std::int64_t>(args[0].as<std::int64_t>() + i * step));
  }
  return make_list(std::move(items));
}

Datum size_of(Arguments args, Guard& /*guard*/) {
  if (args[0].is<List>()) return std::int64_t{std::ssize(args[0].items())};
  return std::int64_t{
      std::ranges::count_if(args[0].as<std::string>(), [](char c) { return (c & 0xc0) != 0x80; })};
}

Datum reversed(Arguments args, Guard& /*guard*/) {
  if (args[0].is<List>()) return make_list({args[0].items().rbegin(), args[0].items().rend()});
  const auto characters = characters_of(args[0].as<std::string>());
  std::string text;
  for (std::size_t i = characters.size(); i-- > 0;) text += characters[i];
  return text;
}

Datum first_given(Arguments args, Guard& /*guard*/) {
  const auto found = std::ranges::find_if_not(args, &Datum::is_null);
  return found != args.end() ? *found : Datum();
}

}  // namespace

std::span<const Function> list_functions() {
  constexpr Types kList = types_of(Type::list);
  constexpr Types kSized = types_of(Type::list, Type::text);
  static const std::vector<Function> kAll = {
      {"range", 2, {kAnyType, kAnyType, kAnyType}, Type::list, range},
      {"size", 1, {kSized}, Type::integer, size_of},
      {"isEmpty",
       1,
       {kSized | types_of(Type::map)},
       Type::boolean,
       [](Arguments args, Guard&) {
         return Datum(args[0].is<std::string>() ? args[0].as<std::string>().empty()
                                                : args[0].items().empty());
       }},
      {"reverse", 1, {kSized}, Type::any, reversed},
      {"head",
       1,
       {kList},
       Type::any,
       [](Arguments args, Guard&) { return apply(Op::index, args[0], std::int64_t{0}); }},
      {"last",
       1,
       {kList},
       Type::any,
       [](Arguments args, Guard&) { return apply(Op::index, args[0], std::int64_t{-1}); }},
      {"tail",
       1,
       {kList},
       Type::list,
       [](Arguments args, Guard&) {
         return slice(args[0], std::int64_t{1}, std::int64_t{INT64_MAX});
       }},
      {"coalesce", 1, {kAnyType}, Type::any, first_given, true},
  };
  return kAll;
}

}  // namespace varve::query
