#include "src/read/line_formats.h"

#include <fmt/format.h>

#include "src/io/json_value.h"
#include "src/io/row_scanner.h"
#include "src/io/text_chunks.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using Words = std::vector<std::string_view>;

/// Visits the lines that are not blank, each once the sink has started its row. Returns the count
/// of all lines.
std::uint64_t for_each_line(
    io::TextDecoder& text, RowSink& sink,
    storage::FunctionRef<void(std::string_view, const Words&, std::uint64_t)> visit) {
  io::TextChunks chunks(text);
  std::uint64_t number = 0;
  Words words;
  for (auto piece = chunks.next({}); !piece.empty(); piece = chunks.next({})) {
    storage::report_progress(sink.options().progress,
                             {"Reading", text.file().position(), text.file().size()});
    for (io::LineScanner lines({piece.data(), piece.size()}); lines.next();) {
      words.clear();
      const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
      for (const char *at = lines.line().begin(), *end = lines.line().end();
           (at = std::find_if_not(at, end, is_space)) != end; at = words.back().end())
        words.emplace_back(at, std::find_if(at, end, is_space));
      sink.start(++number);
      if (!words.empty()) visit(lines.line(), words, number);
    }
  }
  if (chunks.row_too_long())
    sink.fail(number + 1, "the line is longer than 64 MiB", "check that it is the right file",
              ErrorKind::limit);
  return number;
}

std::optional<std::uint64_t> count_in(std::string_view word) {
  const auto value = io::DeclaredType{Value::Type::integer}.read(word);
  return value && !value->is_absent() && value->integer() >= 0
             ? std::optional<std::uint64_t>(value->integer())
             : std::nullopt;
}

/// Vertices that a file only counts, from 1.
struct Numbered {
  std::uint64_t count = 0;
  std::string prefix = {};
  std::string label = {};

  std::string key(std::uint64_t number) const { return prefix + std::to_string(number); }

  std::uint64_t read(std::string_view word, int column, RowSink& sink) const {
    const std::uint64_t number = count_in(word).value_or(0);
    if (number == 0 || number > count)
      sink.reject(fmt::format("{} in column {} is not a number from 1 to {}", in_quotes(word),
                              column, count),
                  "correct it, or the line that gives the sizes");
    return number;
  }

  void add_all(std::uint64_t edges, std::uint64_t line, RowSink& sink) const {
    if (count > 10'000'000 + 16 * edges) {
      sink.fail(line,
                fmt::format("it counts {} for {}", storage::counted(count, "vertex", "vertices"),
                            storage::counted(edges, "edge")),
                "correct the sizes; the limit is 10 million vertices, and 16 more for each edge",
                ErrorKind::limit);
    }
    sink.start(line, label);
    for (std::uint64_t number = 1; number <= count; ++number) sink.add_vertex(key(number));
  }
};

Value read_number(std::string_view word, Value::Type type, std::size_t column, RowSink& sink) {
  const auto value = io::DeclaredType{type}.read(word);
  if (!value)
    sink.reject(fmt::format("{} in column {} is not a number of the type {}", in_quotes(word),
                            column, io::DeclaredType{type}.name()),
                "correct it");
  return value.value_or(0);
}

void check_count(std::uint64_t found, std::uint64_t promised, std::uint64_t line, RowSink& sink) {
  if (found == promised) return;
  sink.start(line);
  sink.reject(fmt::format("it promises {}, and the file has {}",
                          storage::counted(promised, "entry", "entries"), storage::grouped(found)),
              "copy or download the file again, or correct that line");
}

class MatrixReader {
 public:
  explicit MatrixReader(RowSink& sink) : sink_(sink) {}

  void take(std::string_view line, const Words& words, std::uint64_t number) {
    if (symmetry_.empty()) return read_banner(line, words, number);
    if (words[0].starts_with('%')) return;
    size_line_ == 0 ? read_sizes(line, words, number) : read_entry(line, words, number);
  }

  void finish(std::uint64_t lines) {
    if (size_line_ == 0)
      sink_.fail(lines, "the file ends before the matrix's sizes", "copy or download it again");
    check_count(found_, promised_, size_line_, sink_);
    rows_.add_all(found_, size_line_, sink_);
    if (rows_.count != columns_.count) columns_.add_all(found_, size_line_, sink_);
  }

 private:
  void read_banner(std::string_view line, const Words& words, std::uint64_t number) {
    const auto pick = [&](std::size_t i, std::initializer_list<std::string_view> choices) {
      std::string word = i < words.size() ? storage::lower_case(words[i]) : "";
      if (std::ranges::count(choices, word) > 0) return word;
      sink_.fail(number, in_quotes(line) + " is not the first line of a matrix",
                 "write it as in: %%MatrixMarket matrix coordinate real general");
    };
    pick(0, {"%%matrixmarket", "%matrixmarket"});
    pick(1, {"matrix"});
    dense_ = pick(2, {"coordinate", "array"}) == "array";
    const std::string field = dense_ ? pick(3, {"real", "double", "integer", "complex"})
                                     : pick(3, {"real", "double", "integer", "complex", "pattern"});
    type_ = field == "integer" ? Value::Type::integer : Value::Type::real;
    values_ = field == "pattern" ? 0 : field == "complex" ? 2 : 1;
    symmetry_ = pick(4, {"general", "symmetric", "skew-symmetric", "hermitian"});
    sink_.say_direction(symmetry_ != "symmetric", number);
  }

  void read_sizes(std::string_view line, const Words& words, std::uint64_t number) {
    const auto is_size = [](std::string_view word) {
      return count_in(word).value_or(UINT64_MAX) <= UINT32_MAX;
    };
    if (words.size() != (dense_ ? 2 : 3) || !std::ranges::all_of(words, is_size) ||
        (symmetry_ != "general" && count_in(words[0]) != count_in(words[1])))
      sink_.fail(number, in_quotes(line) + " does not give the sizes of such a matrix",
                 "write its rows and columns, and for 'coordinate' its entries, each under 2^32");
    size_line_ = number;
    rows_ = {*count_in(words[0])};
    columns_ = {*count_in(words[1])};
    const std::uint64_t n = rows_.count;
    promised_ = !dense_                  ? *count_in(words[2])
                : symmetry_ == "general" ? n * columns_.count
                                         : n * (n + 1) / 2 - (is_skew() ? n : 0);
    next_ = {1 + is_skew(), 1};
    if (n == columns_.count) return;
    rows_ = {n, "row:", "Row"};
    columns_ = {columns_.count, "column:", "Column"};
    sink_.note(
        "the matrix is not square, so its rows and columns are vertices apart, such as row:1 and "
        "column:1");
  }

  bool is_skew() const { return symmetry_ == "skew-symmetric"; }

  /// A dense matrix goes down each column, and where it has a symmetry from the diagonal.
  std::pair<std::uint64_t, std::uint64_t> next_place() {
    const auto place = next_;
    if (++next_.first > rows_.count)
      next_ = {symmetry_ == "general" ? 1 : place.second + 1 + is_skew(), place.second + 1};
    return place;
  }

  void read_entry(std::string_view line, const Words& words, std::uint64_t number) {
    if (++found_ > promised_ && dense_) return;
    auto [row, column] = dense_ ? next_place() : next_;
    const std::size_t first = dense_ ? 0 : 2;
    if (words.size() != first + values_)
      return sink_.reject(fmt::format("{} has {}, not {}", in_quotes(line),
                                      storage::counted(words.size(), "field"), first + values_),
                          "correct it, or the first line");
    if (!dense_) {
      row = rows_.read(words[0], 1, sink_);
      column = columns_.read(words[1], 2, sink_);
    }
    std::array<Value, 2> parts;
    for (std::size_t i = 0; i < values_; ++i)
      parts.at(i) = read_number(words[first + i], type_, first + i + 1, sink_);
    if (dense_ && parts[0].number() == 0 && (values_ == 1 || parts[1].number() == 0)) return;
    if (!add(row, column, parts) || row == column || symmetry_ == "general" ||
        symmetry_ == "symmetric")
      return;
    for (std::size_t i = is_skew() ? 0 : 1; i < values_; ++i) {
      const bool exact =
          parts.at(i).type() == Value::Type::integer && parts.at(i).integer() != INT64_MIN;
      parts.at(i) = exact ? Value(-parts.at(i).integer()) : Value(-parts.at(i).number());
    }
    sink_.start(number);
    add(column, row, parts);
  }

  bool add(std::uint64_t row, std::uint64_t column, const std::array<Value, 2>& parts) {
    if (values_ > 0) sink_.add_property("weight", parts[0]);
    if (values_ > 1) sink_.add_property("imaginary", parts[1]);
    sink_.add_edge(rows_.key(row), columns_.key(column), symmetry_ != "symmetric");
    return !sink_.rejected();
  }

  RowSink& sink_;
  bool dense_ = false;
  Value::Type type_ = Value::Type::real;
  std::size_t values_ = 0;
  std::string symmetry_;
  Numbered rows_;
  Numbered columns_;
  std::pair<std::uint64_t, std::uint64_t> next_;
  std::uint64_t size_line_ = 0;
  std::uint64_t promised_ = 0;
  std::uint64_t found_ = 0;
};

/// A Python literal as JSON, as far as the two differ in quotes and words.
std::string python_as_json(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kWords = {
      {{"True", "true"},
       {"False", "false"},
       {"None", "null"},
       {"nan", R"({"$double":"NaN"})"},
       {"-inf", R"({"$double":"-Infinity"})"},
       {"inf", R"({"$double":"Infinity"})"}}};
  std::string json;
  for (char quote = 0; !text.empty();) {
    const char c = text[0];
    const auto* const word = std::ranges::find_if(
        kWords, [&](const auto& known) { return quote == 0 && text.starts_with(known.first); });
    std::size_t length = 1;
    if (word != kWords.end()) {
      json += word->second;
      length = word->first.size();
    } else if (c == '\\' && text.size() > 1) {
      json += text[1] == '\'' ? "'" : text[1] == 'x' ? "\\u00" : text.substr(0, 2);
      length = 2;
    } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
      quote = quote == 0 ? c : '\0';
      json += '"';
    } else {
      json += c == '"' ? "\\\"" : text.substr(0, 1);
    }
    text.remove_prefix(length);
  }
  return json;
}

void add_dictionary(std::string_view text, simdjson::dom::parser& parser, RowSink& sink) {
  simdjson::dom::object members;
  if (parser.parse(python_as_json(text)).get(members) != simdjson::SUCCESS)
    return sink.reject(in_quotes(text) + " is not a dictionary of plain values",
                       "write the graph as GraphML instead");
  for (const auto [name, value] : members)
    sink.add_property(std::string(name), io::json_value(value).value_or(simdjson::minify(value)));
}

}  // namespace

void read_matrix_market(io::TextDecoder& text, RowSink& sink) {
  MatrixReader reader(sink);
  reader.finish(for_each_line(text, sink,
                              [&](std::string_view line, const Words& words, std::uint64_t number) {
                                reader.take(line, words, number);
                              }));
}

void read_dimacs(io::TextDecoder& text, RowSink& sink) {
  Numbered vertices;
  std::uint64_t size_line = 0;
  std::uint64_t promised = 0;
  std::uint64_t found = 0;
  const std::uint64_t lines = for_each_line(
      text, sink, [&](std::string_view line, const Words& words, std::uint64_t number) {
        if (words[0].starts_with('c')) return;
        if (size_line == 0) {
          if (words.size() != 4 || words[0] != "p" || !count_in(words[2]) || !count_in(words[3]))
            sink.fail(number, in_quotes(line) + " is not the line of sizes",
                      "start with a line such as: p sp VERTICES ARCS");
          size_line = number;
          vertices = {*count_in(words[2])};
          promised = *count_in(words[3]);
          return;
        }
        found += words[0] == "a" || words[0] == "e";
        if ((words[0] != "a" && words[0] != "e") || words.size() < 3 || words.size() > 4)
          return sink.reject(in_quotes(line) + " is not an arc",
                             "write it as in: a SOURCE TARGET WEIGHT");
        const std::string source = vertices.key(vertices.read(words[1], 2, sink));
        const std::string target = vertices.key(vertices.read(words[2], 3, sink));
        if (words.size() == 4)
          sink.add_property("weight",
                            read_number(words[3],
                                        storage::canonical_integer(words[3]) ? Value::Type::integer
                                                                             : Value::Type::real,
                                        4, sink));
        sink.add_edge(source, target, words[0] == "a");
      });
  if (size_line == 0)
    sink.fail(lines, "the file ends before its line of sizes", "check that it is the right file");
  check_count(found, promised, size_line, sink);
  vertices.add_all(found, size_line, sink);
}

void read_adjacency_lists(io::TextDecoder& text, RowSink& sink) {
  std::optional<char> separator = sink.options().separator;
  io::TextRow row;
  for_each_line(text, sink,
                [&](std::string_view line, const Words& words, std::uint64_t /*number*/) {
                  if (words[0].starts_with('#') || words[0].starts_with('%')) return;
                  if (!separator && line.find(',') != std::string_view::npos) separator = ',';
                  if (!separator && words.size() > 1) separator = io::kBlanks;
                  io::RowScanner scanner(line, separator.value_or(io::kBlanks));
                  if (!scanner.next(row)) return;
                  if (row.fault != io::TextRow::Fault::none)
                    return sink.reject("the quotes do not pair up in " + in_quotes(line),
                                       "double each quote inside a key");
                  sink.add_vertex(row.fields[0].text);
                  for (const io::Field& field : std::span(row.fields).subspan(1)) {
                    if (!field.is_absent()) sink.add_edge(row.fields[0].text, field.text, {});
                  }
                });
}

void read_dictionary_lines(io::TextDecoder& text, RowSink& sink) {
  simdjson::dom::parser parser;
  for_each_line(text, sink,
                [&](std::string_view line, const Words& words, std::uint64_t /*number*/) {
                  if (words[0].starts_with('#')) return;
                  if (words.size() < 3 || !words[2].starts_with('{'))
                    return sink.reject(in_quotes(line) + " is not two keys and a dictionary",
                                       "for keys that hold spaces, write the graph as GraphML");
                  add_dictionary({words[2].begin(), line.end()}, parser, sink);
                  sink.add_edge(words[0], words[1], {});
                });
}

}  // namespace varve::importing
