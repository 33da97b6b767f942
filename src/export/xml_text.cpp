#include "src/export/xml_text.h"

#include <algorithm>

#include <fmt/format.h>

#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::io {

bool xml_can_hold(std::string_view text) {
  const auto is_control = [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n' && c != '\r';
  };
  return std::ranges::none_of(text, is_control) &&
         text.find("\xef\xbf\xbe") == std::string_view::npos &&
         text.find("\xef\xbf\xbf") == std::string_view::npos;
}

std::string xml_text(std::string_view text) {
  if (!xml_can_hold(text))
    throw Error(ErrorKind::bad_input, "XML cannot hold a character of " + storage::in_quotes(text),
                "export as .jsonl, or to a folder");
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      // A parser would make spaces or line feeds of these.
      case '\t':
      case '\n':
      case '\r': escaped += fmt::format("&#{};", static_cast<int>(c)); break;
      default: escaped += c;
    }
  }
  return escaped;
}

}  // namespace varve::io
