#include <fmt/format.h>

#include "src/io/exchange_names.h"
#include "src/python/frames/frame_reader.h"
#include "src/python/frames/frame_rows.h"
#include "src/read/column_roles.h"
#include "src/read/file_reader.h"
#include "storage/util/report_progress.h"

namespace varve::python {
namespace {

using namespace importing;
using storage::in_quotes;

class FrameReader {
 public:
  FrameReader(arrow::Stream& stream, FileKind kind, detail::ImportData& data)
      : stream_(stream), data_(data), calendar_(data.options.time_zone) {
    source_.name = kind == FileKind::edges ? "a table of edges" : "a table of vertices";
    source_.path = source_.name;
    layout_.kind = kind;
    layout_.is_frame = layout_.has_header = true;
  }

  void run() {
    read_schema();
    read_batches();
    const ImportOptions& options = data_.options;
    const auto& names =
        layout_.kind == FileKind::edges ? options.column_names : options.vertex_column_names;
    if (!names.empty() || !options.types.empty())
      fail("--columns and --types are for files", "rename or cast the table's columns instead");
    assign_roles(layout_, sample(), source_.name, {.path = {}, .kind = layout_.kind}, options);
    check_types();
    for (const std::size_t column : layout_.properties)
      layout_.names[column] = std::string(io::without_property_prefix(layout_.names[column]));
    std::size_t done = 0;
    const auto next = [&](Chunk& chunk) {
      storage::report_progress(options.progress, {"Reading", done, slices_.size()});
      return (chunk.number = done++) < slices_.size();
    };
    const auto fill = [&](Chunk& chunk) {
      read_slice(slices_[chunk.number], columns_, source_, options, chunk);
    };
    collect_rows(source_, 0, next, fill, data_);
  }

 private:
  [[noreturn]] void fail(const std::string& what, std::string hint) const {
    throw Error(ErrorKind::bad_input, source_.name + ": " + what, std::move(hint));
  }

  void check(int status) const {
    if (status == 0) return;
    const char* said = stream_.get_last_error(&stream_);
    fail(fmt::format("it could not be read: {}", said != nullptr ? said : "no cause was given"),
         "check where its rows come from");
  }

  void read_schema() {
    arrow::Owned<arrow::Schema> schema;
    check(stream_.get_schema(&stream_, &schema));
    if (std::string_view(schema.format) != "+s") fail("it is one column", "give a whole table");
    for (std::size_t i = 0; i < static_cast<std::size_t>(schema.n_children); ++i) {
      const arrow::Schema& column = *schema.children[i];
      const std::string name = column.name != nullptr ? column.name : "";
      if (name.starts_with("__index_level_")) continue;  // The unnamed index of a pandas frame.
      try {
        columns_.push_back({i, arrow::CellReader(column, calendar_)});
      } catch (const Error& error) {
        fail(fmt::format("the column {} cannot be stored, since {}", in_quotes(name), error.what()),
             error.hint());
      }
      layout_.names.push_back(name);
    }
  }

  /// All on this thread, since a producer may be bound to it.
  void read_batches() {
    constexpr std::int64_t kSliceRows = 1 << 15;
    for (std::uint64_t rows = 0;;) {
      storage::report_progress(data_.options.progress, {"Fetching", rows});
      arrow::Array& batch = batches_.emplace_back();
      check(stream_.get_next(&stream_, &batch));
      if (batch.release == nullptr) return;
      if (batch.null_count > 0) fail("some whole rows are null", "drop those");
      for (std::int64_t first = 0; first < batch.length; first += kSliceRows)
        slices_.push_back({&batch, first, std::min(kSliceRows, batch.length - first)});
      rows += static_cast<std::uint64_t>(batch.length);
    }
  }

  TextSample sample() const {
    constexpr std::size_t kRows = 1000;
    TextSample sample;
    for (const auto& [batch, first, count] : slices_) {
      for (std::int64_t row = first; row < first + count && sample.rows.size() < kRows; ++row) {
        auto& cells = sample.rows.emplace_back().cells;
        for (const auto& [position, reader] : columns_) {
          try {
            cells.push_back(
                reader.value(*batch->children[position], batch->offset + row).to_string());
          } catch (const Error&) {
            cells.emplace_back();  // It is reported when its row is read.
          }
        }
      }
    }
    return sample;
  }

  void check_types() const {
    using enum Value::Type;
    for (const Layout::Column end : {layout_.source, layout_.target}) {
      const Value::Type type = end ? columns_[*end].reader.type() : absent;
      if (type != absent && type != integer && type != text && !slices_.empty())
        fail(fmt::format("the column {} cannot hold vertex keys, which are integers or text",
                         in_quotes(layout_.names[*end])),
             "cast it, after dropping the rows that lack a key; or name other columns with --src "
             "and --dst");
    }
    const auto is_weight = [&](std::size_t column) {
      const Value::Type type = columns_[column].reader.type();
      return layout_.names[column] == "weight" && (type == integer || type == real);
    };
    if (layout_.target && data_.options.repeats == Repeats::sum &&
        std::ranges::none_of(layout_.properties, is_weight))
      fail("it has no column 'weight' of numbers for --repeats sum to add up",
           "rename one, or count the rows with --repeats count");
  }

  arrow::Stream& stream_;
  detail::ImportData& data_;
  Calendar calendar_;
  Source source_;
  Layout& layout_ = source_.layout;
  std::vector<FrameColumn> columns_;
  std::deque<arrow::Owned<arrow::Array>> batches_;
  std::vector<FrameSlice> slices_;
};

}  // namespace

void read_frame(arrow::Stream& stream, FileKind kind, detail::ImportData& data) {
  FrameReader(stream, kind, data).run();
}

}  // namespace varve::python
