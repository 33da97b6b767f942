// One rank: under `varve run`, which sends the job and reads frames, or under someone's own mpirun.
#include <csignal>
#include <iostream>
#include <thread>

#include <fmt/format.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "engines/csm/collector.h"
#include "engines/csm/launch/frames.h"
#include "engines/csm/mpi/mpi_transport.h"
#include "engines/csm/programs/built_in.h"
#include "storage/folder.h"
#include "storage/util/parallel.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/clustering.h"
#include "tools/cli/command_line.h"
#include "tools/cli/selection.h"

namespace varve::detail {
namespace {

using engines::MpiTransport;

void work(MpiTransport& transport, const engines::Job& job, std::unique_ptr<CsmRunner> runner,
          engines::RankOutput& output) {
  if (job.algorithm.has_value() == (runner != nullptr))
    throw Error(ErrorKind::invalid_argument, "this worker is for another program",
                "run built-in algorithms on varve-worker, and your own by its worker's path");
  if (!runner) runner = engines::built_in_runner(*job.algorithm);
  const auto fair_share = static_cast<unsigned>(
      std::max<std::size_t>(1, storage::thread_count() / transport.ranks_on_this_host()));
  storage::ThreadPool(job.options.threads != 0 ? job.options.threads : fair_share).run([&] {
    run_rank(transport, job, *runner, output);
  });
}

void work_for_launcher(MpiTransport& transport, std::unique_ptr<CsmRunner> runner) {
  // What a program prints must not come between the frames.
  engines::FrameOutput output(::dup(STDOUT_FILENO));
  ::dup2(STDERR_FILENO, STDOUT_FILENO);
  const engines::Job job =
      transport.rank() == 0 ? engines::Job::decode(output.next_order()) : engines::Job();
  work(transport, share_job(transport, job), std::move(runner), output);
}

cli::Command worker_command(bool has_own_program) {
  std::vector<cli::Parameter> parameters = {{"RANGE", "", "A version, or a range of them: HEAD"},
                                            {"--all", "", "The same as ::HEAD"}};
  if (!has_own_program) {
    parameters.insert(parameters.begin(),
                      {"ALGORITHM", "", "bfs, sssp, wcc, pagerank, tunkrank or matching",
                       cli::Parameter::Count::required});
    std::ranges::copy(cli::algorithm_parameters(), std::back_inserter(parameters));
  }
  std::ranges::copy(cli::selection_parameters(), std::back_inserter(parameters));
  std::ranges::copy(cli::worker_parameters(), std::back_inserter(parameters));
  return {"worker",
          "Be one rank of a run on the csm engine",
          parameters,
          {"mpirun -n 4 varve-worker pagerank --all --top 3 --from varve://127.0.0.1:7447"},
          nullptr};
}

/// Rank 0 alone reads the flags and prints. The others get its job, or an empty one if there is
/// nothing to do.
void work_directly(MpiTransport& transport, std::vector<std::string> words,
                   std::unique_ptr<CsmRunner> runner) {
  words.insert(words.begin(), "worker");
  const std::vector commands = {worker_command(runner != nullptr)};
  auto invocation =
      transport.rank() == 0 ? parse_command_line(commands, std::move(words)) : std::nullopt;
  if (!invocation) {
    const engines::Job job = share_job(transport, {});
    engines::FrameOutput unused(-1);
    if (!job.address.empty()) work(transport, job, std::move(runner), unused);
    return;
  }
  // mpirun gives a rank a terminal, wherever its own output goes.
  if (!invocation->arguments.has("--format")) invocation->arguments.set("--format", {"csv"});
  cli::Context context(std::move(invocation->arguments));
  const cli::Arguments& arguments = context.arguments();
  if (arguments.text("--engine", "csm") != "csm")
    throw cli::usage_error("a worker runs only the csm engine", "leave out --engine");
  const engines::Job job{arguments.has("--from") ? arguments.text("--from")
                                                 : folder_of(context.open())->path().string(),
                         range_of(arguments),
                         runner ? std::nullopt : std::optional(algorithm_of(arguments)),
                         cluster_options_of(context)};
  check_job(job);
  print_cluster_run(context, job.algorithm, [&](const ResultCallback& print) {
    engines::Collector collector(job.algorithm, print);
    work(transport, share_job(transport, job), std::move(runner), collector);
    return collector.stats();
  });
}

[[noreturn]] void fail(const Error& error, bool has_launcher) {
  std::cerr << (has_launcher ? engines::frame_of(error).to_line()
                             : fmt::format("error: {}\nhint: {}\n", error.what(), error.hint()));
  // mpirun drops the output that it has not read when the job ends.
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  MpiTransport::abort(error.kind() == ErrorKind::invalid_argument ? 2 : 1);
}

}  // namespace

int run_worker(int argc, char** argv, std::unique_ptr<CsmRunner> runner) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const bool has_launcher = words == std::vector<std::string>{"--launched"};
  if (has_launcher) ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  MpiTransport transport;
  try {
    has_launcher ? work_for_launcher(transport, std::move(runner))
                 : work_directly(transport, words, std::move(runner));
    return 0;
  } catch (const Error& error) {
    fail(error, has_launcher);
  } catch (const std::bad_alloc&) {
    fail({ErrorKind::limit, "a rank is out of memory", "use more ranks, on more hosts"},
         has_launcher);
  } catch (const std::exception& error) {
    fail({ErrorKind::bad_input, std::string("the program failed: ") + error.what(),
          "check it on one version, with one rank"},
         has_launcher);
  }
}

}  // namespace varve::detail
