#include "tests/query/feature_file.h"

#include <fstream>

#include "storage/util/text.h"

namespace varve::testing {
namespace {

using Table = std::vector<std::vector<std::string>>;

std::vector<std::string> cells_of(std::string_view line) {
  std::vector<std::string> cells;
  std::string cell;
  for (std::size_t i = 1; i < line.size(); ++i) {
    if (line[i] == '|')
      cells.emplace_back(storage::trimmed(std::exchange(cell, {})));
    else
      cell += line[i += line.substr(i).starts_with("\\|") || line.substr(i).starts_with("\\\\")];
  }
  return cells;
}

void fill_in(std::string& text, const std::vector<std::string>& names,
             const std::vector<std::string>& values) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string mark = "<" + names[i] + ">";
    for (std::size_t at = text.find(mark); at != std::string::npos;
         at = text.find(mark, at + values[i].size()))
      text.replace(at, mark.size(), values[i]);
  }
}

void add_scenarios(const Scenario& outline, const Table& examples, std::vector<Scenario>& all) {
  if (examples.empty()) all.push_back(outline);
  for (std::size_t row = 1; row < examples.size(); ++row) {
    Scenario& made = all.emplace_back(outline);
    made.name += " #" + std::to_string(row);
    for (FeatureStep& step : made.steps) {
      fill_in(step.words, examples[0], examples[row]);
      fill_in(step.text, examples[0], examples[row]);
      for (auto& cells : step.table) {
        for (std::string& cell : cells) fill_in(cell, examples[0], examples[row]);
      }
    }
  }
}

}  // namespace

std::vector<Scenario> read_feature(const std::filesystem::path& file) {
  std::ifstream in(file);
  std::vector<std::pair<Scenario, Table>> outlines(1);  // The first is the background.
  bool in_text = false;
  bool in_examples = false;
  for (std::string whole; std::getline(in, whole);) {
    const std::string_view line = storage::trimmed(whole);
    auto& [scenario, examples] = outlines.back();
    const std::string_view word = line.substr(0, line.find(' '));
    if (line == R"(""")") {
      in_text = !in_text;
    } else if (in_text) {
      scenario.steps.back().text += std::string(line) + "\n";
    } else if (word.starts_with("Scenario")) {
      const std::string_view title = line.substr(line.find(':') + 1);
      Scenario next{file.stem().string() +
                        std::string(title.substr(
                            0, title.starts_with(" [") ? title.find(']') + 1 : title.size())),
                    outlines.front().first.steps};
      outlines.emplace_back(std::move(next), Table());
      in_examples = false;
    } else if (line.starts_with('|')) {
      (in_examples ? examples : scenario.steps.back().table).push_back(cells_of(line));
    } else if (word == "Given" || word == "When" || word == "Then" || word == "And") {
      scenario.steps.push_back({std::string(line.substr(word.size() + 1)), {}, {}});
    }
    in_examples |= word == "Examples:";
  }
  std::vector<Scenario> all;
  for (const auto& [outline, examples] : std::span(outlines).subspan(1))
    add_scenarios(outline, examples, all);
  return all;
}

}  // namespace varve::testing
