#include <clocale>
#include <cwctype>

#include <re2/re2.h>
#include <cstring>

#include "query/functions/characters.h"
#include "query/functions/functions.h"
#include "query/values/cells.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

const std::string& text_in(Arguments args, std::size_t i = 0) { return args[i].as<std::string>(); }

std::size_t length_in(Arguments args, std::size_t i) {
  if (i >= args.size()) return SIZE_MAX;
  if (args[i].as<std::int64_t>() < 0)
    throw QueryError("ArgumentError: NumberOutOfRange",
                     "a place or a length in a string is negative", "give 0 or more");
  return static_cast<std::size_t>(args[i].as<std::int64_t>());
}

/// The bytes of the first characters.
std::size_t bytes_of_first(std::string_view text, std::size_t count) {
  std::size_t at = 0;
  for (; at < text.size() && ((text[at] & 0xc0) == 0x80 || count-- > 0); ++at) {
  }
  return at;
}

Datum part_of(std::string_view text, std::size_t from, std::size_t count) {
  text.remove_prefix(bytes_of_first(text, from));
  return std::string(text.substr(0, bytes_of_first(text, count)));
}

Datum right_part(Arguments args, Guard& /*guard*/) {
  const std::size_t size = characters_of(text_in(args)).size();
  return part_of(text_in(args), size - std::min(size, length_in(args, 1)), SIZE_MAX);
}

template <bool kUpper>
Datum in_case(Arguments args, Guard& /*guard*/) {
  static locale_t unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (unicode == nullptr)
    unsupported({}, "changing case without the locale C.UTF-8", "install that locale");
  std::string text;
  for (const std::string_view character : characters_of(text_in(args))) {
    std::uint32_t code = static_cast<unsigned char>(character[0]) &
                         (character.size() == 1 ? 0x7fU : 0x7fU >> character.size());
    for (const char c : character.substr(1)) code = code << 6 | (c & 0x3fU);
    storage::append_utf8(text, kUpper ? ::towupper_l(code, unicode) : ::towlower_l(code, unicode));
  }
  return text;
}

template <bool kLeft, bool kRight>
Datum trimmed_text(Arguments args, Guard& /*guard*/) {
  const std::string_view text = text_in(args);
  const std::string_view core = storage::trimmed(text);
  return core.empty()
             ? std::string()
             : std::string(kLeft ? core.begin() : text.begin(), kRight ? core.end() : text.end());
}

std::vector<std::string_view> pieces_of(std::string_view text, std::string_view separator) {
  if (separator.empty()) return characters_of(text);
  std::vector<std::string_view> pieces;
  while (const void* found =
             ::memmem(text.data(), text.size(), separator.data(), separator.size())) {
    pieces.emplace_back(text.data(), static_cast<const char*>(found));
    text.remove_prefix(pieces.back().size() + separator.size());
  }
  pieces.push_back(text);
  return pieces;
}

Datum split_text(Arguments args, Guard& guard) {
  const auto pieces = pieces_of(text_in(args), text_in(args, 1));
  guard.check_room(pieces.size() * sizeof(Datum));
  std::vector<Datum> items;
  items.reserve(pieces.size());
  for (const std::string_view piece : pieces) items.emplace_back(std::string(piece));
  return make_list(std::move(items));
}

Datum replaced(Arguments args, Guard& guard) {
  if (text_in(args, 1).empty()) return args[0];
  const auto pieces = pieces_of(text_in(args), text_in(args, 1));
  guard.check_room((pieces.size() - 1) * text_in(args, 2).size());
  std::string text(pieces.front());
  for (const std::string_view piece : std::span(pieces).subspan(1))
    (text += text_in(args, 2)) += piece;
  return text;
}

}  // namespace

bool matches_pattern(const std::string& text, const std::string& pattern) {
  thread_local std::unique_ptr<re2::RE2> last;
  if (!last || last->pattern() != pattern)
    last = std::make_unique<re2::RE2>(pattern, re2::RE2::Quiet);
  if (!last->ok())
    throw QueryError(
        "ArgumentError: InvalidArgumentValue",
        "the regular expression is not understood: " + storage::printable(last->error()),
        "use RE2's syntax, which has no look-around or back-references");
  return re2::RE2::FullMatch(text, *last);
}

std::span<const Function> text_functions() {
  constexpr Types kText = types_of(Type::text);
  constexpr Types kCount = types_of(Type::integer);
  static const std::vector<Function> kAll = {
      {"toString",
       1,
       {kText | kNumbers | types_of(Type::boolean, Type::timestamp, Type::date)},
       Type::text,
       [](Arguments args, Guard&) { return Datum(to_cell(args[0]).value().to_string()); }},
      {"substring",
       2,
       {kText, kCount, kCount},
       Type::text,
       [](Arguments args, Guard&) {
         return part_of(text_in(args), length_in(args, 1), length_in(args, 2));
       }},
      {"left",
       2,
       {kText, kCount},
       Type::text,
       [](Arguments args, Guard&) { return part_of(text_in(args), 0, length_in(args, 1)); }},
      {"right", 2, {kText, kCount}, Type::text, right_part},
      {"toUpper", 1, {kText}, Type::text, in_case<true>},
      {"toLower", 1, {kText}, Type::text, in_case<false>},
      {"trim", 1, {kText}, Type::text, trimmed_text<true, true>},
      {"lTrim", 1, {kText}, Type::text, trimmed_text<true, false>},
      {"rTrim", 1, {kText}, Type::text, trimmed_text<false, true>},
      {"split", 2, {kText, kText}, Type::list, split_text},
      {"replace", 3, {kText, kText, kText}, Type::text, replaced},
  };
  return kAll;
}

}  // namespace varve::query
