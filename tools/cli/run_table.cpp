#include <fmt/format.h>
#include <cmath>

#include "tools/cli/run_table.h"
#include "tools/cli/selection.h"

#include "storage/util/text.h"

namespace varve::cli {
namespace {

/// Each bar is the mean of its stretch of versions, between the least and the greatest value.
std::string sparkline(const std::string& name, const std::vector<double>& values) {
  constexpr std::array kBars = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  const std::size_t width = std::min<std::size_t>(values.size(), 44);
  std::vector<std::pair<double, int>> sums(width);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) continue;
    least = std::min(least, values[i]);
    most = std::max(most, values[i]);
    sums[i * width / values.size()].first += values[i];
    ++sums[i * width / values.size()].second;
  }
  if (least > most) return {};
  std::string bars;
  for (const auto& [sum, count] : sums) {
    const double height = count > 0 && most > least ? (sum / count - least) / (most - least) : 0;
    bars += count == 0
                ? " "
                : kBars.at(static_cast<std::size_t>(std::lround(7 * std::clamp(height, 0.0, 1.0))));
  }
  const auto text = [](double number) {
    return number == std::round(number) ? fmt::format("{}", number) : fmt::format("{:.4g}", number);
  };
  return fmt::format("{:<11} {}  {} to {}\n", name, bars, text(least), text(most));
}

}  // namespace

RunTable::RunTable(Context& context, const Algorithm& algorithm)
    : context_(context),
      selection_(selection_of(context.arguments())),
      columns_(selection_.columns(algorithm)),
      table_(context.table(columns_)),
      series_(is_summary() && context.is_table() ? columns_.size() : 0) {}

void RunTable::show_names_in(const std::string& range, const Database& database) {
  const auto items = storage::split(range, ',');
  if (items.size() < 2 || !context_.is_table()) return;
  for (const auto& refs : {database.branches(), database.tags()}) {
    for (const auto& [name, id] : refs) {
      if (std::ranges::count(items, name) > 0) names_[id] += " " + name;
    }
  }
}

ResultCallback RunTable::printer() {
  return [this](const Version& version, const Result& result) {
    auto cells = context_.version_cells(version);
    if (const auto name = names_.find(version.id); name != names_.end())
      cells.front() = cells.front().text() + name->second;
    selection_.for_each_row(cells, version, result, [&](const std::vector<Value>& row) {
      table_->add(row);
      for (std::size_t i = 0; i < series_.size(); ++i)
        series_[i].push_back(row[i].is_number() && columns_[i] != "top" ? row[i].number() : NAN);
    });
  };
}

void RunTable::finish() {
  context_.clear_progress();
  table_->finish();
  std::string lines;
  for (std::size_t i = 0; i < series_.size() && series_[i].size() > 1; ++i)
    lines += sparkline(columns_[i], series_[i]);
  if (!lines.empty()) context_.print("\n" + lines);
  context_.say_notes(selection_.notes());
}

}  // namespace varve::cli
