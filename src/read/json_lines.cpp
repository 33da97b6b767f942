#include "src/read/json_lines.h"

#include <map>

#include <fmt/format.h>

#include "src/io/exchange_names.h"
#include "src/io/json_value.h"
#include "src/io/row_scanner.h"
#include "src/read/collector.h"
#include "src/read/column_roles.h"
#include "src/read/row_words.h"
#include "storage/model/validation.h"

namespace varve::importing {
namespace {

using simdjson::dom::element;
using storage::in_quotes;

constexpr std::size_t kJsonSampleRows = 5000;
constexpr std::size_t kMostSampledNames = 1000;

bool is_blank(std::string_view line) {
  return line.find_first_not_of(" \t") == std::string_view::npos;
}

std::string text_of(element value) {
  if (value.is_null()) return {};
  return value.is_string() ? std::string(value.get_string().value()) : simdjson::minify(value);
}

Error bad_member(std::string_view name, element value, std::string_view fault, std::string hint) {
  return {ErrorKind::bad_input,
          fmt::format("{} of {} {}", in_quotes(simdjson::minify(value)), in_quotes(name), fault),
          std::move(hint)};
}

class JsonRowParser {
 public:
  JsonRowParser(Chunk& chunk, const Source& source, const ImportOptions& options)
      : chunk_(chunk), layout_(source.layout), options_(options), out_(chunk, source, options) {}

  void run() {
    for (io::LineScanner lines({chunk_.text.data(), chunk_.text.size()}); lines.next();
         chunk_.line_count = lines.count()) {
      try {
        if (!is_blank(lines.line())) read_row(lines.line(), lines.count() - 1);
      } catch (const Error& error) {
        chunk_.bad_rows.push_back({lines.count() - 1, error.what(), error.hint()});
        if (!options_.skip_bad) return;
      }
    }
  }

 private:
  std::string_view name_of(Layout::Column column) const {
    return column ? layout_.names[*column] : std::string_view();
  }

  std::optional<element> take(std::string_view name) {
    const auto member = name.empty() ? members_.end() : members_.find(name);
    if (member == members_.end()) return std::nullopt;
    const element value = members_.extract(member).mapped();
    return value.is_null() ? std::nullopt : std::optional(value);
  }

  std::string take_text(std::string_view name) {
    const auto value = take(name);
    if (value && !value->is_string() && !value->is_int64() && !value->is_uint64())
      throw bad_member(name, *value, "is neither text nor an integer", "put it in quotes");
    return value ? text_of(*value) : "";
  }

  storage::KeyView take_key(std::string_view name) {
    const std::string text = take_text(name);
    if (text.empty())
      throw Error(ErrorKind::bad_input,
                  fmt::format("the row has no vertex key in {}", in_quotes(name)), "fill it in");
    return out_.keep(text);
  }

  void read_row(std::string_view line, std::uint64_t number) {
    members_.clear();
    for (const auto [name, value] : io::parse_json_object(parser_, line)) {
      if (!members_.emplace(name, value).second)
        throw Error(ErrorKind::bad_input, in_quotes(name) + " is given twice",
                    "keep one of the two");
    }
    if (layout_.kind == FileKind::vertices)
      return read_vertex(name_of(layout_.source), name_of(layout_.type));
    if (!members_.contains(name_of(layout_.source)) &&
        !members_.contains(name_of(layout_.target)) && members_.contains("key"))
      return read_vertex("key", "labels");

    EdgeRow edge{take_key(name_of(layout_.source)), take_key(name_of(layout_.target)), number,
                 layout_.directed};
    if (layout_.op) {
      const std::string word = take_text(name_of(layout_.op));
      if (!parse_op(word))
        throw Error(ErrorKind::bad_input, in_quotes(word) + " is not an operation", kOpHint);
      edge.op = *parse_op(word);
    }
    if (layout_.time) read_time(edge);
    if (const std::string word = take_text(name_of(layout_.direction)); !word.empty()) {
      edge.directed = parse_direction(word);
      if (!edge.directed)
        throw Error(ErrorKind::bad_input, fmt::format("{} {}", in_quotes(word), kNoDirection),
                    kDirectionHint);
    }
    const std::string type = take_text(name_of(layout_.type));
    out_.cells.start(type, take_text(name_of(layout_.edge_key)));
    if (edge.op != storage::Events::Op::remove) add_properties();
    out_.add_edge(edge);
  }

  void read_time(EdgeRow& edge) {
    const auto value = take(name_of(layout_.time));
    const std::string text = !value ? ""
                             : value->is_object()
                                 ? io::json_value(*value).value_or(Value()).to_string()
                                 : text_of(*value);
    if (const auto fault = out_.read_time(text, edge))
      throw Error(ErrorKind::bad_input,
                  fmt::format("{} of {} {}", in_quotes(text), in_quotes(name_of(layout_.time)),
                              fault->what),
                  fault->hint);
  }

  void read_vertex(std::string_view key_name, std::string_view labels_name) {
    const storage::KeyView key = take_key(key_name);
    const auto labels = take(labels_name);
    const auto joined =
        labels ? joined_labels(io::json_value(*labels).value_or(Value())) : std::string();
    if (!joined)
      throw bad_member(labels_name, *labels, "is not a list of labels",
                       R"(write it as in ["Person"])");
    out_.cells.start(*joined, {});
    add_properties();
    out_.add_vertex(key);
  }

  void add_properties() {
    Properties properties;
    for (const auto& [name, value] : members_) {
      flatten(std::string(io::without_property_prefix(name)), value, 0, properties);
    }
    storage::check_properties(properties);
    for (auto& [name, value] : properties)
      out_.cells.add_typed(name, as_declared(name, std::move(value), options_));
  }

  /// An object's members become properties with dotted names. What else is no value stays as JSON.
  static void flatten(const std::string& name, element value, int depth, Properties& properties) {
    constexpr int kDeepest = 8;
    constexpr std::size_t kLongestName = 256;
    auto plain = io::json_value(value);
    if (!plain && value.is_object() && value.get_object().size() > 0 && depth < kDeepest &&
        name.size() < kLongestName) {
      for (const auto [inner, member] : value.get_object())
        flatten(fmt::format("{}.{}", name, inner), member, depth + 1, properties);
    } else if (!properties.emplace(name, plain ? std::move(*plain) : Value(simdjson::minify(value)))
                    .second) {
      throw Error(ErrorKind::bad_input, in_quotes(name) + " is given twice", "keep one of the two");
    }
  }

  Chunk& chunk_;
  const Layout& layout_;
  const ImportOptions& options_;
  ChunkWriter out_;
  simdjson::dom::parser parser_;
  std::map<std::string_view, element> members_;
};

class JsonSampler {
 public:
  Layout layout;
  TextSample sample;

  std::size_t column_of(std::string_view name) {
    const auto [known, is_new] = columns_.try_emplace(std::string(name), layout.names.size());
    if (is_new) layout.names.emplace_back(name);
    return known->second;
  }

  void take(const io::LineScanner& lines) {
    const simdjson::dom::object object = io::parse_json_object(parser_, lines.line());
    if (bool directed = false;
        sample.rows.empty() && object.size() == 1 &&
        object[io::kGraphMember]["directed"].get(directed) == simdjson::SUCCESS) {
      layout.directed = directed;
      layout.header_bytes = lines.offset();
      layout.header_lines = lines.count();
      column_of("src");
      column_of("dst");
      return;
    }
    std::vector<std::string> cells;
    for (const auto [name, value] : object) {
      if (layout.names.size() >= kMostSampledNames && !columns_.contains(name)) continue;
      const std::size_t column = column_of(name);
      cells.resize(std::max(cells.size(), column + 1));
      cells[column] = text_of(value);
    }
    sample.rows.push_back({std::move(cells), false, 0, 0});
  }

 private:
  simdjson::dom::parser parser_;
  std::map<std::string, std::size_t, std::less<>> columns_;
};

}  // namespace

Layout find_json_layout(std::string_view opening, const std::string& file, const FileJob& job,
                        const ImportOptions& options) {
  JsonSampler sampler;
  Layout& layout = sampler.layout;
  std::optional<Error> first_fault;
  for (io::LineScanner lines(opening);
       sampler.sample.rows.size() < kJsonSampleRows && lines.next();) {
    try {
      if (!is_blank(lines.line())) sampler.take(lines);
    } catch (const Error& error) {
      if (!first_fault)
        first_fault.emplace(error.kind(),
                            fmt::format("{}, line {}: {}", file, lines.count(), error.what()),
                            error.hint());
    }
  }
  if (layout.names.empty())
    throw first_fault.value_or(Error(ErrorKind::bad_input, file + ": there are no rows",
                                     "check that it is the right file"));
  // An export leaves these out of the rows that do not use them.
  if (std::ranges::count(layout.names, "src") > 0 && job.kind == FileKind::edges) {
    sampler.column_of("type");
    sampler.column_of("key");
  } else if (std::ranges::count(layout.names, "key") > 0) {
    sampler.column_of("labels");
  }
  layout.format = ImportFormat::jsonl;
  layout.kind = job.kind;
  layout.has_header = true;
  assign_roles(layout, sampler.sample, file, job, options);
  return std::move(layout);
}

void parse_json_chunk(Chunk& chunk, const Source& source, const ImportOptions& options) {
  JsonRowParser(chunk, source, options).run();
}

}  // namespace varve::importing
