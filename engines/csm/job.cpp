#include "engines/csm/job.h"

#include <algorithm>

#include "engines/algorithms/settings.h"
#include "storage/util/require.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"

namespace varve::engines {
namespace {

constexpr std::uint32_t kJobFormat = 1;

auto fields_of(PageRank& rank) {
  return std::tie(rank.damping, rank.tolerance, rank.iterations, rank.weight);
}
auto fields_of(TunkRank& rank) { return std::tie(rank.p, rank.tolerance); }
auto fields_of(Bfs& search) { return std::tie(search.source); }
auto fields_of(Sssp& search) { return std::tie(search.source, search.weight); }
auto fields_of(Wcc& /*none*/) { return std::tie(); }
auto fields_of(Matching& matching) { return std::tie(matching.left_label); }

/// Hands the job's fields to `pass`, which reads or writes them.
template <class Pass>
void pass_job(Job& job, const Pass& pass) {
  ClusterOptions& options = job.options;
  std::string checkpoint = options.checkpoint;
  std::string trusted = options.connect.tls_ca;
  std::size_t kind = job.algorithm ? job.algorithm->index() : std::variant_npos;
  pass(std::tie(job.address, job.range, job.first, job.takes_orders, job.anchor, job.rank_of_part,
                job.counts_messages, options.hot_parts, kind, options.threads, options.parts,
                options.method, options.edge_types, options.bulk_synchronous,
                options.locally_asynchronous, options.deferred_switching, checkpoint,
                options.checkpoint_every, options.connect.token, trusted, options.connect.tls_name,
                options.connect.insecure, options.connect.timeout));
  options.checkpoint = checkpoint;
  options.connect.tls_ca = trusted;
  for (const Algorithm& blank :
       std::initializer_list<Algorithm>{PageRank(), TunkRank(), Bfs(), Sssp(), Wcc(), Matching()}) {
    if (!job.algorithm && blank.index() == kind) job.algorithm = blank;
  }
  if (!job.algorithm) return;
  std::visit(
      [&](auto& settings) {
        if constexpr (requires { fields_of(settings); }) pass(fields_of(settings));
      },
      *job.algorithm);
}

}  // namespace

std::string Job::encode() const {
  std::string bytes;
  detail::put(bytes, kJobFormat);
  Job copy = *this;
  pass_job(copy, [&](const auto& fields) { detail::put(bytes, fields); });
  return bytes;
}

Job Job::decode(std::string_view bytes) {
  if (detail::take<std::uint32_t>(bytes) != kJobFormat)
    throw Error(ErrorKind::unsupported, "the worker is of another release than its launcher",
                "build or install both from one");
  Job job;
  pass_job(job, [&](auto fields) { detail::take_into(bytes, fields); });
  return job;
}

std::string settings_bytes(Algorithm algorithm) {
  std::string bytes;
  detail::put(bytes, algorithm.index());
  std::visit(
      [&](auto& settings) {
        if constexpr (requires { fields_of(settings); }) detail::put(bytes, fields_of(settings));
      },
      algorithm);
  return bytes;
}

bool is_host(std::string_view host) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("._-:@").find(c) != std::string_view::npos;
  };
  return !host.empty() && host.front() != '-' && host.front() != ':' &&
         std::ranges::all_of(host, is_plain);
}

void check_job(const Job& job) {
  constexpr unsigned kMaxRanks = 4096;
  const ClusterOptions& options = job.options;
  if (job.algorithm) {
    check_settings(*job.algorithm, {});
    storage::require_usage(
        std::visit(
            []<class Settings>(const Settings&) {
              return requires(Settings settings) { fields_of(settings); };
            },
            *job.algorithm),
        "the csm engine runs only bfs, sssp, wcc, pagerank, tunkrank and matching",
        "choose traveler, kairos, or auto");
  }
  storage::require_usage(
      options.ranks > 0 &&
          std::max({options.ranks, options.restart_ranks, options.parts}) <= kMaxRanks,
      "a run has from 1 to 4,096 ranks and parts", "choose a number in that range");
  for (const std::string& host : options.hosts) {
    storage::require_usage(is_host(host), storage::in_quotes(host) + " is not a host",
                           "write NAME or NAME:SLOTS, with commas between");
  }
}

}  // namespace varve::engines
