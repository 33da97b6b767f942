#include "tools/cli/connecting.h"
#include "varve/replication.h"

namespace varve::cli {

Command clone_command() {
  return {"clone",
          "Copy a database, with all its branches and tags",
          with_connect_parameters(
              {{"ADDRESS", "", "varve://HOST:PORT, or a path", Parameter::Count::required},
               {"FOLDER", "", "The new database (default: --db, else .varve)"}}),
          {"varve clone varve://127.0.0.1:7447 replica", "varve clone .varve /backups/payments"},
          [](Context& context) {
            const Arguments& arguments = context.arguments();
            Transfer transfer = varve::clone(
                arguments.text("ADDRESS"), arguments.text("FOLDER", context.new_database_folder()),
                connect_options_of(context));
            std::erase_if(transfer.refs,
                          [](const RefUpdate& update) { return update.refusal.empty(); });
            report_transfer(context, "Cloned", transfer);
          }};
}

}  // namespace varve::cli
