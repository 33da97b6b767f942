#include "src/read/formats.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/row_scanner.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::importing {
namespace {

/// Whether the text starts with this mark, and after any blanks with one of those.
bool opens_with(std::string_view text, char mark, std::string_view next) {
  const std::string_view rest = text.starts_with(mark) ? storage::trimmed(text.substr(1)) : "";
  return !rest.empty() && next.find(rest.front()) != std::string_view::npos;
}

void refuse_others(std::string_view text, const std::string& name) {
  const auto refuse = [&](const char* what, const char* hint) {
    throw Error(ErrorKind::bad_input, fmt::format("{} is {}", name, what), hint);
  };
  constexpr const char* kConvert = "save it as GraphML or CSV, as with NetworkX's write_graphml";
  const std::string start = storage::lower_case(text.substr(0, 200));
  if (opens_with(text, '[', "{["))
    refuse("one JSON array", "write an object to a line, as in: jq -c '.[]' FILE");
  if (start.starts_with("*vertices") || start.starts_with("*network"))
    refuse("a Pajek file", kConvert);
  for (const std::string_view word : {"digraph", "strict digraph", "strict graph", "graph"}) {
    const std::string_view first = std::string_view(start).substr(0, start.find_first_of("\r\n"));
    if (first.starts_with(word) && (first.ends_with('{') || first.ends_with('[')))
      refuse(first.ends_with('{') ? "a DOT file" : "a GML file", kConvert);
  }
  // Its second line is "# GMT", and each neighbour has a line with a dictionary.
  if (text.starts_with('#') && start.find("\n# gmt ") != std::string::npos &&
      (text.find(" {}") != std::string_view::npos || text.find(" {'") != std::string_view::npos))
    refuse("NetworkX's multiline adjacency list", kConvert);
  const std::string_view unquoted = text.substr(0, std::min<std::size_t>(512, text.find('"')));
  if (unquoted.find('\0') != std::string_view::npos)
    refuse("not text: it holds NUL bytes",
           "save it as CSV; or if it is text, name its encoding with --encoding");
}

/// By the first line that is no comment.
std::optional<ImportFormat> format_by_line(std::string_view text) {
  for (io::LineScanner lines(text); lines.next();) {
    const std::string_view line = storage::trimmed(lines.line());
    if (lines.count() == 2 && text.starts_with('#') && line.starts_with("# GMT "))
      return ImportFormat::adjacency;
    if (line.empty() || line.starts_with('#') || line == "c" ||
        ((line.starts_with("c ") || line.starts_with("c\t")) && !line.ends_with('}')))
      continue;
    auto words = storage::split(line, line.find(' ') != std::string_view::npos ? ' ' : '\t');
    std::erase(words, "");
    const bool is_problem = words.size() == 4 && words[0] == "p" &&
                            (words[1] == "sp" || words[1] == "edge" || words[1] == "col" ||
                             words[1] == "max" || words[1] == "min");
    if (is_problem && storage::all_digits(words[2])) return ImportFormat::dimacs;
    if (words.size() > 2 && (words[2] == "{}" || words[2].starts_with("{'")) && line.ends_with('}'))
      return ImportFormat::networkx;
    break;
  }
  return std::nullopt;
}

}  // namespace

std::string data_ending(const std::filesystem::path& path) {
  std::string ending = storage::lower_case(path.extension().string());
  const bool is_packed = ending == ".gz" || ending == ".bz2" || ending == ".xz" || ending == ".zst";
  return is_packed ? data_ending(path.stem()) : ending;
}

ImportFormat detect_format(std::string_view opening, const std::filesystem::path& path,
                           const std::string& name) {
  const std::string_view text = storage::trimmed(opening);
  for (const std::string_view start :
       {"<?xml", "<graphml", "<gexf", "<!--", "<!DOCTYPE", "<html"}) {
    if (text.starts_with(start)) return ImportFormat::graphml;
  }
  if (opens_with(text, '{', "\"}")) return ImportFormat::jsonl;
  if (storage::lower_case(text.substr(0, 15)).find("%matrixmarket") < 2)
    return ImportFormat::matrix_market;
  refuse_others(text, name);
  const std::string ending = data_ending(path);
  if (ending == ".adj" || ending == ".adjlist") return ImportFormat::adjacency;
  return format_by_line(text).value_or(ImportFormat::delimited);
}

const char* format_name(ImportFormat format) {
  constexpr std::array kNames = {"any format",      "delimited text",      "JSON Lines",
                                 "GraphML",         "Matrix Market",       "DIMACS",
                                 "adjacency lists", "NetworkX's edge list"};
  return kNames.at(static_cast<std::size_t>(format));
}

}  // namespace varve::importing
