#include "tests/query/scenario_runner.h"

#include <map>
#include <regex>

#include "query/values/cells.h"
#include "query/values/compare.h"
#include "storage/util/text.h"
#include "tests/query/expected_cells.h"
#include "tests/support/model.h"

namespace varve::testing {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

/// The things that the TCK counts, by kind.
std::map<std::string, std::set<std::string>> countable(const Snapshot& snapshot) {
  std::map<std::string, std::set<std::string>> things = {
      {"nodes", {}}, {"relationships", {}}, {"labels", {}}, {"properties", {}}};
  const auto add = [&](const char* kind, const std::string& id, const Properties& properties) {
    things[kind].insert(id);
    for (const auto& [name, value] : properties)
      things["properties"].insert(Cell(Cell::List{id, name, value}).to_string());
  };
  const Model graph = Model::of(snapshot);
  for (const auto& [key, vertex] : graph.vertices) {
    add("nodes", key.to_string(), vertex.properties);
    things["labels"].insert(vertex.labels.begin(), vertex.labels.end());
  }
  for (const auto& [id, properties] : graph.edges)
    add("relationships", Cell(Edge{id}).to_json(), properties);
  return things;
}

}  // namespace

ScenarioRunner::ScenarioRunner(std::filesystem::path graphs, bool directed)
    : graphs_(std::move(graphs)),
      database_(Database::create(scratch_ / "db", {directed})),
      folder_(std::make_shared<storage::Folder>(scratch_ / "db")) {
  database_.begin().commit("Empty");
  database_.create_tag("empty");
}

std::optional<std::string> ScenarioRunner::run(const Scenario& scenario) try {
  database_.reset("empty");
  procedures_.assign(query::usual_procedures().begin(), query::usual_procedures().end());
  options_ = {.timeout = std::chrono::seconds(300)};
  for (const FeatureStep& step : scenario.steps) take(step);
  return std::nullopt;
} catch (const std::exception& failure) {
  return failure.what();
}

void ScenarioRunner::execute(const std::string& text) {
  before_ = database_.version();
  error_.reset();
  try {
    result_ = query::execute({folder_, *pool_, procedures_}, text, options_);
  } catch (const query::QueryError& error) {
    error_ = error;
  }
}

void ScenarioRunner::take(const FeatureStep& step) {
  const std::string& words = step.words;
  if (words.starts_with("the binary-tree")) {
    const std::string name(storage::split(words, ' ')[1]);
    database_.query(read_file(graphs_ / name / (name + ".cypher")));
  } else if (words.starts_with("having executed")) {
    database_.query(step.text);
  } else if (words.starts_with("parameters are")) {
    for (const auto& row : step.table) options_.parameters[row[0]] = parse_expected(row[1]);
  } else if (words.starts_with("there exists a procedure")) {
    add_procedure(step);
  } else if (words.starts_with("executing")) {
    execute(step.text);
  } else if (words.starts_with("the result should be")) {
    check_rows(step);
  } else if (words.find("should be raised") != std::string::npos) {
    check_error(words);
  } else if (words.find("side effects") != std::string::npos) {
    check_side_effects(step);
  } else {
    require(words == "an empty graph" || words == "any graph", "unknown step: " + words);
  }
}

void ScenarioRunner::add_procedure(const FeatureStep& step) {
  using query::Type;
  static const std::regex kColumn(R"((\w+) :: (\w+))");
  const std::size_t name_at = step.words.find("test.");
  query::Procedure made{step.words.substr(name_at, step.words.find('(') - name_at), {}, 0, {}, {}};
  for (std::sregex_iterator column(step.words.begin(), step.words.end(), kColumn);
       column != std::sregex_iterator(); ++column) {
    const Type type = (*column)[2] == "STRING"    ? Type::text
                      : (*column)[2] == "INTEGER" ? Type::integer
                                                  : Type::real;
    (static_cast<std::size_t>(column->position()) < step.words.find(')') ? made.inputs
                                                                         : made.outputs)
        .push_back({(*column)[1], type});
  }
  made.least_inputs = made.inputs.size();
  made.run = [table = step.table](const query::Graph&, query::Guard&, query::Arguments given,
                                  query::Procedure::Yield yield) {
    for (const auto& cells : std::span(table).subspan(1)) {
      std::vector<query::Datum> row;
      row.reserve(cells.size());
      for (const std::string& cell : cells) row.push_back(query::from_cell(parse_expected(cell)));
      if (std::ranges::equal(given, std::span(row).first(given.size()), query::equivalent))
        yield({row.begin() + std::ssize(given), row.end()});
    }
  };
  procedures_.push_back(std::move(made));
}

void ScenarioRunner::check_rows(const FeatureStep& step) const {
  require(!error_, error_ ? error_->code + ": " + error_->what() : "");
  if (step.table.empty()) return require(result_.rows.empty(), "there are rows");
  require(result_.columns == step.table[0],
          "the columns are " +
              Cell(Value::List(result_.columns.begin(), result_.columns.end())).to_string());
  const bool ignores_list_order = step.words.find("ignoring element order") != std::string::npos;
  Value::List found;
  Value::List expected;
  const auto add = [&](Value::List& rows, const std::vector<Cell>& row) {
    std::string text;
    for (const Cell& cell : row) text += comparable(cell, ignores_list_order) + " | ";
    const bool in_order = step.words.find("in order") != std::string::npos;
    rows.emplace(in_order ? rows.end() : std::ranges::upper_bound(rows, text, {}, &Value::text),
                 text);
  };
  for (const auto& row : result_.rows) add(found, row);
  for (const auto& cells : std::span(step.table).subspan(1)) {
    std::vector<Cell> row;
    std::ranges::transform(cells, std::back_inserter(row), parse_expected);
    add(expected, row);
  }
  require(found == expected,
          "found " + Value(found).to_string() + ", not " + Value(expected).to_string());
}

void ScenarioRunner::check_error(const std::string& words) const {
  const auto parts = storage::split(words, ' ');
  const std::string code =
      std::string(parts[1]) + ": " + std::string(parts.back() == "*" ? "" : parts.back());
  require(error_.has_value(), "no error, and not " + code);
  require(error_->code.starts_with(code) || error_->code == parts[1],
          error_->code + ", and not " + code);
  require(words.find(error_->while_running ? "compile time" : "runtime") == std::string::npos,
          code + " came at the other time");
  require(!error_->hint().empty() && database_.version().id == before_.id,
          "the error has no hint, or left a version");
}

void ScenarioRunner::check_side_effects(const FeatureStep& step) const {
  std::map<std::string, std::int64_t> counts;
  for (const auto& row : step.table) counts[row[0]] = std::stoi(row[1]);
  auto before = countable(database_.snapshot(before_.id.to_string()));
  for (const auto& [kind, after] : countable(database_.snapshot())) {
    const auto kept = std::ranges::count_if(
        after, [&old = before[kind]](const std::string& thing) { return old.contains(thing); });
    require(counts["+" + kind] == std::ssize(after) - kept &&
                counts["-" + kind] == std::ssize(before[kind]) - kept,
            "other side effects on " + kind);
  }
}

}  // namespace varve::testing
