#include <fmt/format.h>
#include <unistd.h>
#include <random>

#include "engines/csm/launch/mpirun.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"

namespace varve::engines {
namespace {

std::string find_mpirun() {
  const char* chosen = std::getenv("VARVE_MPIRUN");
  for (const char* name :
       chosen != nullptr ? std::vector{chosen} : std::vector{"mpirun.openmpi", "mpirun"}) {
    if (const auto path = find_program(name)) return *path;
  }
  throw Error(ErrorKind::not_found, "the csm engine needs Open MPI, and its mpirun was not found",
              "install it, as with 'apt install openmpi-bin'; or name it in $VARVE_MPIRUN");
}

}  // namespace

std::string find_worker(const DistributedProgram& program) {
  std::error_code unknown;
  const char* chosen = std::getenv("VARVE_WORKER");
  std::vector<std::string> names = {
      std::filesystem::read_symlink("/proc/self/exe", unknown).replace_filename("varve-worker"),
      "varve-worker"};
  if (chosen != nullptr) names = {chosen};
  if (const auto* own = std::get_if<std::filesystem::path>(&program)) names = {*own};
  for (const std::string& name : names) {
    if (const auto path = find_program(name)) return *path;
  }
  throw Error(
      ErrorKind::not_found, "there is no worker " + storage::in_quotes(names.back()),
      "check its path; varve-worker belongs beside this program, on $PATH or in $VARVE_WORKER");
}

std::vector<std::string> mpirun_command(const ClusterOptions& options,
                                        const std::vector<std::string>& worker, bool pins_ranks) {
  std::vector<std::string> words = {find_mpirun(), "--oversubscribe", "--bind-to", "none"};
  if (::geteuid() == 0) words.emplace_back("--allow-run-as-root");
  const auto suggest = [&](const std::string& setting, const char* value) {
    if (std::getenv(("OMPI_MCA_" + setting).c_str()) == nullptr)
      words.insert(words.end(), {"--mca", setting, value});
  };
  const auto start = [&](std::vector<std::string> where) {
    words.insert(words.end(), where.begin(), where.end());
    words.insert(words.end(), worker.begin(), worker.end());
  };
  const std::string ranks = std::to_string(options.ranks);
  if (options.hosts.empty()) {
    suggest("pml", "ob1");
    suggest("btl", "self,vader");
    suggest("oob_tcp_if_include", "lo");
    suggest("btl_vader_single_copy_mechanism", "none");  // Containers forbid the other ways.
    start({"-n", ranks});
    return words;
  }
  if (std::getenv("OMPI_MCA_plm_rsh_agent") == nullptr)
    suggest("plm_rsh_args", "-oBatchMode=yes -oConnectTimeout=20 -oServerAliveInterval=15");
  // An ssh that stays is what notices a host that has gone silent.
  suggest("orte_leave_session_attached", "1");
  if (!pins_ranks)
    start(
        {"-n", ranks, "--host", fmt::to_string(fmt::join(options.hosts, ",")), "--map-by", "node"});
  for (std::size_t i = 0; pins_ranks && i < options.hosts.size(); ++i) {
    if (i > 0) words.emplace_back(":");
    start({"-n", "1", "--host", options.hosts[i]});
  }
  return words;
}

Server serve_job(const Database& database, Job& job, ServeOptions options) {
  std::random_device entropy;
  options.token =
      fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
  options.max_connections = 2 * (job.options.ranks + job.options.restart_ranks) + 2;
  options.heat = job.options.heat;
  job.options.connect.token = options.token;
  job.options.connect.timeout = std::chrono::days(1);
  Server server(database, std::move(options));
  job.address = server.address();
  return server;
}

std::optional<std::uint32_t> Hearing::hear(std::string_view line, RankOutput& output) {
  constexpr std::size_t kMostSaid = 1000;
  const auto frame = Frame::parse(line);
  if (!frame) {
    if (said_.size() < kMostSaid && !storage::trimmed(line).empty() && !line.starts_with("-----"))
      said_ += "\n  " + storage::printable(line.substr(0, kMostSaid));
    return std::nullopt;
  }
  std::string_view in = frame->bytes;
  if (frame->kind == FrameKind::start) return detail::take<std::uint32_t>(in);
  if (frame->kind == FrameKind::values) output.add_values(in);
  if (frame->kind == FrameKind::report) output.finish_version(detail::take<VersionReport>(in));
  if (frame->kind == FrameKind::error && !error_) error_ = error_in(*frame);
  return std::nullopt;
}

}  // namespace varve::engines
