#include <fmt/format.h>
#include <cmath>

#include "engines/algorithms/names.h"
#include "src/report/page_text.h"
#include "src/report/run_series.h"
#include "storage/util/text.h"

namespace varve::reporting {
namespace {

bool has_keys_for_values(const Algorithm& algorithm) {
  return std::holds_alternative<Wcc>(algorithm) || std::holds_alternative<Scc>(algorithm) ||
         std::holds_alternative<Cdlp>(algorithm) || std::holds_alternative<Matching>(algorithm);
}

Value finite_or_absent(const Value& value) {
  return value.is_number() && std::isfinite(value.number()) ? value : Value();
}

/// Those that stand highest most often in a few of the versions, of which the later count more.
std::vector<Key> leaders(const Database& database, const ReportRun& run,
                         std::span<const Version> versions, const RunOptions& options) {
  const auto sample = spread(versions.size(), std::clamp<std::size_t>(versions.size() / 16, 5, 24));
  std::map<Key, double> scores;
  double weight = 1;
  const auto score = [&](const Version& version, const Result& result) {
    double place = 0;
    for (const auto& [key, value] : result.top(2 * run.top)) {
      ++place;
      scores[key] += place == 1 && version.id == versions.back().id ? HUGE_VAL : weight / place;
    }
    weight += 1.0 / static_cast<double>(sample.size());
  };
  database.run(run.algorithm, list_of(versions, sample), score, options);
  std::vector<Key> keys;
  keys.reserve(scores.size());
  for (const auto& [key, total] : scores) keys.push_back(key);
  std::ranges::stable_sort(keys, std::greater(), [&](const Key& key) { return scores[key]; });
  keys.resize(std::min(keys.size(), run.top));
  return keys;
}

}  // namespace

std::string list_of(std::span<const Version> versions, std::span<const std::size_t> positions) {
  std::string range;
  for (const std::size_t i : positions)
    range += (range.empty() ? "" : ",") + versions[i].id.to_string();
  return range;
}

Cell::Map run_series(const Database& database, const ReportRun& run, const std::string& range,
                     std::span<const Version> versions, const ProgressCallback& progress,
                     std::vector<std::string>& notes) {
  const std::string title =
      run.title.empty() ? engines::algorithm_names().at(run.algorithm.index()) : run.title;
  RunOptions options = run.options;
  options.progress = progress;
  std::vector<Key> keys = run.vertices;
  const bool values_are_keys = has_keys_for_values(run.algorithm);
  if (keys.empty() && run.top > 0 && !values_are_keys)
    keys = leaders(database, run, versions, options);

  const auto names = summary_columns(run.algorithm);
  std::vector<Value::List> series(names.size() + keys.size());
  const auto add = [&](const Version& /*version*/, const Result& result) {
    auto values = result.summary();
    for (const Key& key : keys) values.push_back(result.find(key).value_or(Value()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      const bool is_key = i < names.size() ? names[i] == "top" : values_are_keys;
      series[i].push_back(is_key && !values[i].is_absent() ? shortened(values[i].to_string())
                                                           : finite_or_absent(values[i]));
    }
  };
  std::ranges::copy(database.run(run.algorithm, range, add, options).notes,
                    std::back_inserter(notes));

  std::array<Cell::List, 2> lists;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const std::string name =
        i < names.size() ? names[i] : key_text(storage::KeyView(keys[i - names.size()]));
    if (i >= names.size() && std::ranges::all_of(series[i], &Value::is_absent))
      notes.push_back(fmt::format("{} has no value for {}", title, storage::in_quotes(name)));
    lists.at(i >= names.size())
        .emplace_back(Cell::Map{{"name", name}, {"values", std::move(series[i])}});
  }
  return {{"title", title},
          {"summary", std::move(lists[0])},
          {"lines", std::move(lists[1])},
          {"areLeaders", run.vertices.empty()}};
}

}  // namespace varve::reporting
