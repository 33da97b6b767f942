#include "tools/cli/querying.h"

#include <iostream>

#include "src/io/json_cell.h"
#include "src/io/text_output.h"
#include "storage/util/text.h"
#include "tools/cli/merging.h"

namespace varve::cli {
namespace {

/// CSV and tables get what is no Value as text: in JSON, or as a query would write it.
Value flat(const Cell& cell, bool for_people) {
  if (std::holds_alternative<Value>(cell.data)) return cell.value();
  return for_people ? cell.to_string() : cell.to_json();
}

class RowPrinter {
 public:
  RowPrinter(Context& context, const std::vector<std::string>& columns, bool is_dated)
      : context_(context), is_dated_(is_dated && columns.size() > 2) {
    if (context.style().format != io::TableFormat::jsonl && !columns.empty())
      table_ = context.table(columns);
    for (const std::string& column : columns)
      leads_.push_back((leads_.empty() ? "{" : ",") + Cell(column).to_json() + ":");
  }

  void add(std::span<const Cell> row) {
    values_.clear();
    for (std::size_t i = 0; i < row.size(); ++i)
      table_ ? values_.push_back(flat(row[i], context_.is_table()))
             : void(json_.text() += leads_[i] + row[i].to_json());
    if (is_dated_ && context_.is_table()) values_[0] = values_[0].text().substr(0, 12);
    table_ ? table_->add(values_) : void(json_.text() += "}\n");
  }

  void finish() { table_ ? table_->finish() : json_.finish(); }

 private:
  Context& context_;
  bool is_dated_;
  std::unique_ptr<io::TableWriter> table_;
  std::vector<std::string> leads_;
  std::vector<Value> values_;
  io::TextOutput json_{std::cout};
};

}  // namespace

std::vector<Parameter> with_query_parameters(std::vector<Parameter> first) {
  first.insert(first.end(),
               {{"--at", "REV", "Read this version (default: HEAD)"},
                {"--param", "NAME=VALUE", "The value of $NAME, as JSON or else as text; repeatable",
                 Parameter::Count::many},
                {"--timeout", "SPAN", "End a query that runs longer, as in 30s"},
                {"--memory", "SIZE",
                 "End a query that holds more (default: 4GiB, or half of the machine's)"}});
  return with_write_parameters(std::move(first));
}

void set_parameter(std::string_view typed, Cell::Map& parameters) {
  const std::size_t gap = typed.find('=');
  if (gap == std::string_view::npos)
    throw usage_error("the parameter " + storage::in_quotes(typed) + " has no value",
                      "write it as in name=ann or ids=[1,2]");
  parameters[std::string(storage::trimmed(typed.substr(0, gap)))] =
      io::parse_json_cell(typed.substr(gap + 1)).value_or(typed.substr(gap + 1));
}

QueryOptions query_options_of(Context& context) {
  const Arguments& arguments = context.arguments();
  QueryOptions options{
      {}, arguments.text("--at"), arguments.text("--over"), write_options_of(arguments)};
  for (const std::string& typed : arguments.all("--param"))
    set_parameter(typed, options.parameters);
  options.timeout = arguments.duration("--timeout").value_or(options.timeout);
  options.memory_bytes = arguments.bytes("--memory").value_or(0);
  return options;
}

void print_query(Context& context, Database& database, Transaction* transaction,
                 std::string_view text, QueryOptions options) {
  std::optional<RowPrinter> printer;
  options.on_columns = [&](const std::vector<std::string>& columns) {
    printer.emplace(context, columns, !options.over.empty());
  };
  options.on_row = [&](std::span<const Cell> row) { printer->add(row); };
  const QueryResult result = transaction != nullptr ? database.query(*transaction, text, options)
                                                    : database.query(text, options);
  printer->finish();
  for (const std::string& note : result.notes) context.say("note: " + note);
  if (result.committed)
    context.say("Committed " + version_text(*result.committed) + ".");
  else if (result.columns.empty() && transaction == nullptr)
    context.say("Nothing changed, so no version was made.");
}

}  // namespace varve::cli
