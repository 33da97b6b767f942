#include <fmt/format.h>

#include "src/python/frames/frame_rows.h"
#include "src/read/row_words.h"
#include "storage/model/validation.h"

namespace varve::python {
namespace {

using namespace importing;
using storage::in_quotes;

class FrameRowReader {
 public:
  FrameRowReader(const FrameSlice& slice, const std::vector<FrameColumn>& columns,
                 const Source& source, const ImportOptions& options, Chunk& chunk)
      : slice_(slice),
        columns_(columns),
        layout_(source.layout),
        options_(options),
        chunk_(chunk),
        out_(chunk, source, options) {}

  void run() {
    chunk_.line_count = static_cast<std::uint64_t>(slice_.count);
    chunk_.edges.keys.reserve(layout_.target ? 2 * chunk_.line_count : 0);
    chunk_.times.reserve(layout_.time ? chunk_.line_count : 0);
    for (edge_.line = 0; edge_.line < chunk_.line_count; ++edge_.line) {
      row_ = slice_.batch->offset + slice_.first + static_cast<std::int64_t>(edge_.line);
      try {
        layout_.target ? read_edge() : read_vertex();
      } catch (const Error& error) {
        chunk_.bad_rows.push_back(
            {edge_.line,
             fmt::format("in the column {}, {}", in_quotes(layout_.names[column_]), error.what()),
             error.hint()});
        if (!options_.skip_bad) return;
      }
    }
  }

 private:
  const arrow::Array& array(std::size_t column) {
    column_ = column;
    return *slice_.batch->children[columns_[column].position];
  }

  Value value(Layout::Column column) {
    return column ? columns_[*column].reader.value(array(*column), row_) : Value();
  }

  std::string text(Layout::Column column) {
    std::string cell = value(column).to_string();
    storage::check_text(cell, "text");
    return cell;
  }

  storage::KeyView key(std::size_t column) {
    const auto [text, number] = columns_[column].reader.key(array(column), row_, spare_);
    if (number) return storage::KeyView(*number);
    if (text.empty()) throw Error(ErrorKind::bad_input, "the vertex key is missing", "fill it in");
    storage::check_text(text, "the vertex key");
    return text.data() == spare_.data() ? out_.keep(text) : storage::KeyView::parse(text);
  }

  void read_time() {
    const Value time = value(layout_.time);
    if (time.is_absent()) throw Error(ErrorKind::bad_input, "the time is missing", "fill it in");
    if (time.type() == Value::Type::timestamp) {
      edge_.time = time.timestamp();
      if (!storage::is_in_calendar(edge_.time.seconds))
        throw Error(ErrorKind::bad_input, time.to_string() + " is not in the years 1 to 9999",
                    "check the column's unit");
      return;
    }
    if (time.type() == Value::Type::integer && time.integer() >= 0 &&
        out_.take_time(time.integer(), edge_))
      return;
    const std::string text = time.to_string();
    if (const auto fault = out_.read_time(text, edge_))
      throw Error(ErrorKind::bad_input, in_quotes(text) + " " + fault->what, fault->hint);
  }

  void read_properties() {
    for (const std::size_t column : layout_.properties) {
      const Value cell = value(column);
      storage::check_property_value(layout_.names[column], cell);
      out_.cells.add_typed(layout_.names[column], cell);
    }
  }

  void read_edge() {
    edge_.source = key(*layout_.source);
    edge_.target = key(*layout_.target);
    if (layout_.op) {
      const auto op = parse_op(text(layout_.op));
      if (!op)
        throw Error(ErrorKind::bad_input, in_quotes(text(layout_.op)) + " is not an operation",
                    kOpHint);
      edge_.op = *op;
    }
    if (layout_.time) read_time();
    if (layout_.direction) {
      const std::string word = text(layout_.direction);
      edge_.directed = parse_direction(word);
      if (!edge_.directed && !word.empty())
        throw Error(ErrorKind::bad_input, in_quotes(word) + " " + importing::kNoDirection,
                    importing::kDirectionHint);
    }
    if (layout_.type || layout_.edge_key) {
      const std::string type = text(layout_.type);
      out_.cells.start(type, text(layout_.edge_key));
    } else if (!layout_.properties.empty()) {
      out_.cells.start({}, {});
    }
    if (edge_.op != storage::Events::Op::remove) read_properties();
    out_.add_edge(edge_);
  }

  void read_vertex() {
    const storage::KeyView vertex = key(*layout_.source);
    const Value labels = value(layout_.type);
    storage::check_property_value("labels", labels);
    const auto joined = labels.is_absent() ? std::string() : joined_labels(labels);
    if (!joined)
      throw Error(ErrorKind::bad_input,
                  in_quotes(labels.to_string()) + " is no label, and no list of labels",
                  "cast the column to text, or rename it");
    out_.cells.start(*joined, {});
    read_properties();
    out_.add_vertex(vertex);
  }

  const FrameSlice& slice_;
  const std::vector<FrameColumn>& columns_;
  const Layout& layout_;
  const ImportOptions& options_;
  Chunk& chunk_;
  ChunkWriter out_;
  EdgeRow edge_;
  std::int64_t row_ = 0;
  std::size_t column_ = 0;  ///< The one that was read last.
  std::string spare_;
};

}  // namespace

void read_slice(const FrameSlice& slice, const std::vector<FrameColumn>& columns,
                const Source& source, const ImportOptions& options, Chunk& chunk) {
  FrameRowReader(slice, columns, source, options, chunk).run();
}

}  // namespace varve::python
