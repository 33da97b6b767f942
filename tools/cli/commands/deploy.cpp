#include <fmt/format.h>

#include "src/io/output_file.h"
#include "tools/cli/command_line.h"
#include "tools/cli/connecting.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/planning.h"
#include "tools/cli/selection.h"
#include "varve/deploy.h"

namespace varve::cli {
namespace {

void run_deployment(Context& context) {
  const Arguments& arguments = context.arguments();
  const Arguments run = parse_run_text(
      arguments.required("--run", "say what to keep current, as in --run 'pagerank --top 10'"));
  const std::filesystem::path out = arguments.required("--out", "name a folder for the results");
  engines::Selection selection = selection_of(run);
  io::TableStyle style = context.style();
  if (style.format == io::TableFormat::table) style.format = io::TableFormat::csv;

  DeployOptions options{.branch = arguments.text("BRANCH"),
                        .workload = workload_of(run),
                        .plan = plan_options_of(arguments),
                        .folder = out / ".deployment",
                        .checkpoint = arguments.text("--checkpoint"),
                        .since = arguments.text("--since"),
                        .once = arguments.has("--once"),
                        .start_host = split_words(arguments.text("--start-host")),
                        .stop_host = split_words(arguments.text("--stop-host")),
                        .connect = connection_of(arguments),
                        .on_result = {}};
  options.checkpoint_every =
      arguments.duration("--checkpoint-every").value_or(options.checkpoint_every);
  options.serve = {.listen = arguments.text("--listen", options.serve.listen),
                   .tls_cert = arguments.text("--tls-cert"),
                   .tls_key = arguments.text("--tls-key"),
                   .insecure = arguments.has("--insecure")};
  options.log = log_line;
  options.should_stop = [] { return pending_interrupt() != 0; };
  options.on_result = [&](const Version& version, const Result& result) {
    const std::string id = version.id.to_string();
    const auto file = out / (id + (style.format == io::TableFormat::jsonl ? ".jsonl" : ".csv"));
    io::OutputFile(file, [&](std::ostream& text) {
      const auto table =
          io::TableWriter::open(text, selection.columns(options.workload.algorithm), style);
      selection.for_each_row({id, version.time.to_string()}, version, result,
                             [&](const std::vector<Value>& row) { table->add(row); });
      table->finish();
    }).publish();
    log_line("wrote " + file.string());
  };
  defer_interrupts();
  deploy(context.open(), options);
}

}  // namespace

Command deploy_command() {
  std::vector<Parameter> parameters = with_plan_parameters(
      {{"BRANCH", "", "The branch to follow", Parameter::Count::required},
       {"--run", "'ALGORITHM FLAGS'", "What to keep current"},
       {"--out", "FOLDER", "Gets a file for each version, named by its id"},
       {"--since", "REV", "The first version to answer for (default: the branch's first)"},
       {"--once", "", "Stop once the head is done"},
       {"--start-host", "COMMAND", "Gets a machine, and prints its host; else ranks run here"},
       {"--stop-host", "COMMAND", "Gives one back"},
       {"--checkpoint", "FOLDER", "One that all hosts share (default: inside --out)"},
       {"--checkpoint-every", "SPAN", "Between versions (default: 30s)"},
       {"--listen", "HOST:PORT", "Where the hosts get their parts (default: 127.0.0.1:0)"},
       {"--tls-cert", "FILE", "That address's certificate and its chain, as PEM"},
       {"--tls-key", "FILE", "Its key"},
       {"--tls-ca", "FILE", "What the hosts trust, at this path on each (default: the system's)"},
       {"--tls-name", "NAME", "The name in the certificate (default: that of --listen)"},
       {"--insecure", "", "Listen beyond loopback without TLS"}});
  return {"deploy",
          "Keep an algorithm current on a branch, on machines that can vanish",
          parameters,
          {"varve deploy main --run 'pagerank --top 10' --out ranks --machines machines.csv "
           "--prices prices.json"},
          run_deployment};
}

}  // namespace varve::cli
