// Runs, queries, bisecting with either, and reports.

#include "engines/algorithms/names.h"
#include "engines/selection.h"
#include "src/python/native/bindings.h"
#include "varve/report.h"

namespace varve::python {
namespace {

std::vector<Key> vertex_keys(const Call& call) {
  std::vector<Key> keys;
  for (const nb::handle key : call.items("vertex")) keys.push_back(key_from(key));
  return keys;
}

struct Analysis {
  explicit Analysis(Call& call)
      : algorithm(engines::algorithm_named(call.text("algorithm"),
                                           properties_from(call.get("settings")))),
        range(call.text("range", "HEAD")),
        selection(wanted(call)),
        options{
            .engine = call.choice<Engine>("engine", {"auto", "traveler", "kairos", "incremental"}),
            .edge_types = call.texts("type"),
            .memory_bytes = call.count("memory").value_or(0),
            .progress = call.progress()} {
    options.repair = call.choice<Repair>("repair", {"auto", "always", "never"});
    if (call.has("collapse")) options.collapse = value_from(call.get("collapse")).number();
  }

  static engines::Selection::Wanted wanted(const Call& call) {
    const auto keys = vertex_keys(call);
    engines::Selection::Wanted wanted{
        call.flag("summary"), call.flag("changes"), call.count("top"), {keys.begin(), keys.end()}};
    if (call.has("vertex") && wanted.vertices.empty())
      throw Error(ErrorKind::invalid_argument, "vertex names no key", "give one, or leave it out");
    return wanted;
  }

  nb::list notes() const {
    nb::list all = to_list(stats.notes);
    if (stats.versions > 0) all.extend(to_list(selection.notes()));
    return all;
  }

  Algorithm algorithm;
  std::string range;
  engines::Selection selection;
  RunOptions options;
  RunStats stats;
};

nb::tuple run_algorithm(const Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  Analysis analysis(call);
  const Rows rows = collect(call, [&](arrow::Table& table) {
    table = arrow::Table(analysis.selection.columns(analysis.algorithm),
                         !analysis.selection.is_summary());
    const auto add = [&](const Version& version, const Result& result) {
      analysis.selection.for_each_row({version.id.to_string(), version.time}, version, result,
                                      [&](const std::vector<Value>& row) {
                                        table.add(row);
                                        call.count_row();
                                      });
    };
    analysis.stats = database.run(analysis.algorithm, analysis.range, add, analysis.options);
  });
  return nb::make_tuple(rows, analysis.notes());
}

BisectCallback add_differences(arrow::Table& table) {
  table = arrow::Table({"version", "time", "before", "after", "name"});
  return [&](const AnswerChange& change) {
    for (const auto& [name, before, after] : change.differences)
      table.add(std::vector<Value>{change.version.id.to_string(), change.version.time, before,
                                   after, Value(name)});
  };
}

nb::tuple bisect_algorithm(const Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  Analysis analysis(call);
  const BisectOptions options{
      [&](const Result& result) { return analysis.selection.answer(analysis.algorithm, result); },
      call.flag("scan"), analysis.options};
  const Rows rows = collect(call, [&](arrow::Table& table) {
    analysis.stats =
        database.bisect(analysis.algorithm, analysis.range, add_differences(table), options);
  });
  return nb::make_tuple(rows, analysis.notes());
}

nb::tuple make_report(const Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  ReportOptions options{.range = call.text("range"),
                        .vertices = vertex_keys(call),
                        .title = call.text("title"),
                        .progress = call.progress()};
  for (const nb::handle each : call.items("runs")) {
    Call given(nb::borrow<nb::dict>(each));
    const Analysis analysis(given);
    ReportRun& run = options.runs.emplace_back(ReportRun{.algorithm = analysis.algorithm,
                                                         .title = given.text("title"),
                                                         .vertices = vertex_keys(given),
                                                         .options = analysis.options});
    run.top = analysis.selection.is_summary() ? 0 : given.count("top").value_or(run.top);
  }
  Report made;
  call.run([&] { made = report(database, options); });
  return nb::make_tuple(to_python(made.html), to_list(made.notes));
}

QueryOptions query_options(Call& call) {
  return {.parameters = std::get<Cell::Map>(cell_from(call.get("parameters")).data),
          .at = call.text("at"),
          .over = call.text("over"),
          .write = call.write_options(),
          .timeout = call.seconds("timeout").value_or(std::chrono::milliseconds()),
          .memory_bytes = call.count("memory").value_or(0),
          .progress = call.progress()};
}

nb::tuple run_query(Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string text = call.text("text");
  auto* transaction =
      call.has("transaction") ? nb::cast<Transaction*>(call.get("transaction")) : nullptr;
  QueryOptions options = query_options(call);
  QueryResult result;
  const Rows rows = collect(call, [&](arrow::Table& table) {
    options.on_columns = [&](const std::vector<std::string>& names) {
      table = arrow::Table(names);
    };
    options.on_row = [&](std::span<const Cell> row) {
      for (std::size_t i = 0; i < row.size(); ++i) table.columns.at(i).add_cell(row[i]);
    };
    result = transaction != nullptr ? database.query(*transaction, text, options)
                                    : database.query(text, options);
  });
  return nb::make_tuple(rows, to_list(result.notes), to_python(result.committed));
}

Rows bisect_query(const Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string text = call.text("text");
  const QueryOptions options = query_options(call);
  const bool scan = call.flag("scan");
  return collect(call, [&](arrow::Table& table) {
    database.bisect_query(text, options, add_differences(table), scan);
  });
}

}  // namespace

void bind_analytics(nb::module_& module) {
  module.def("report", make_report)
      .def("run", run_algorithm)
      .def("bisect", bisect_algorithm)
      .def("query", run_query)
      .def("bisect_query", bisect_query);
}

}  // namespace varve::python
