#include "src/io/aligned_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "storage/util/text.h"

namespace varve::io {
namespace {

/// A longer cell is shown whole, but does not widen its column.
constexpr std::size_t kWidestColumn = 100;

std::string cell_text(const Value& value) {
  return value == Value("") ? "\"\"" : storage::printable(value.to_string());
}

/// fmt pads by the cells that text takes on a terminal, so its padding gives that width away.
std::size_t display_width(const std::string& text) {
  return kWidestColumn - (fmt::formatted_size("{:{}}", text, kWidestColumn) - text.size());
}

struct ColumnLayout {
  std::size_t width = 0;
  bool numeric = true;
};

std::string line_of(const std::vector<Value>& row, const std::vector<ColumnLayout>& layout) {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::string text = cell_text(row[i]);
    const std::string padding(layout[i].width - display_width(text), ' ');
    line += layout[i].numeric ? padding + text : text + padding;
    line += "  ";
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line + '\n';
}

}  // namespace

AlignedTable::AlignedTable(std::ostream& out, std::vector<std::string> columns,
                           std::size_t max_rows)
    : out_(out), columns_(std::move(columns)), max_rows_(max_rows) {}

void AlignedTable::add(std::span<const Value> row) {
  const bool in_head = max_rows_ == 0 || head_.size() < max_rows_ - max_rows_ / 2;
  (in_head ? head_ : tail_).emplace_back(row.begin(), row.end());
  if (tail_.size() <= max_rows_ / 2) return;
  tail_.pop_front();
  ++left_out_;
}

void AlignedTable::finish() {
  const std::vector<Value> header(columns_.begin(), columns_.end());
  std::vector<ColumnLayout> layout(header.size());
  std::vector<Value> rule;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    layout[i].width = display_width(cell_text(header[i]));
    for (const Rows* rows : {&head_, &tail_}) {
      for (const auto& row : *rows) {
        layout[i].width = std::max(layout[i].width, display_width(cell_text(row[i])));
        layout[i].numeric &= row[i].is_number() || row[i].is_absent();
      }
    }
    rule.emplace_back(std::string(layout[i].width, '-'));
  }

  std::string text = line_of(header, layout) + line_of(rule, layout);
  for (const auto& row : head_) text += line_of(row, layout);
  if (left_out_ > 0) {
    text += fmt::format("... {} left out; --max-rows 0 or --format csv shows all\n",
                        storage::counted(left_out_, "row"));
  }
  for (const auto& row : tail_) text += line_of(row, layout);
  write_out(out_, text);
}

}  // namespace varve::io
