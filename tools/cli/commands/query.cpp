#include <iostream>
#include <iterator>

#include "tools/cli/querying.h"

namespace varve::cli {
namespace {

void run_query(Context& context) {
  std::string text = context.arguments().text("TEXT");
  if (text == "-") text.assign(std::istreambuf_iterator<char>(std::cin), {});
  QueryOptions options = query_options_of(context);
  if (context.arguments().has("--all") && !std::exchange(options.over, "::HEAD").empty())
    throw usage_error("--all and --over exclude each other", "keep one of them");
  Database database = context.open();
  print_query(context, database, nullptr, text, options);
}

}  // namespace

Command query_command() {
  return {
      "query",
      "Read or write with a query, now or in the past",
      with_query_parameters(
          {{"TEXT", "", "The query; - is standard input", Parameter::Count::required},
           {"--over", "RANGE", "Read each of these versions"},
           {"--all", "", "The same as --over ::HEAD"}}),
      {"varve query 'MATCH (a)-->(b) RETURN key(a), count(*) AS n ORDER BY n DESC LIMIT 5'",
       "varve query 'MATCH ({_key: $who})--(b) RETURN count(b)' --param who=ann --over ::HEAD",
       "varve query \"MATCH (a)-->(b) WHERE NOT (a)-->(b) AS OF 'HEAD~7' RETURN key(a), key(b)\""},
      run_query};
}

}  // namespace varve::cli
