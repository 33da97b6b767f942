#include "engines/csm/rank.h"

#include <fstream>
#include <random>

#include "engines/csm/checkpoints.h"
#include "engines/csm/part_graph.h"
#include "engines/stopwatch.h"
#include "replication/sync/part_feed.h"
#include "storage/graph/record.h"
#include "storage/util/parallel.h"
#include "varve/detail/wire.h"

namespace varve::engines {
namespace {

std::string broadcast(Transport& transport, const std::string& bytes) {
  return transport.exchange(std::vector(transport.ranks(), transport.rank() == 0 ? bytes : ""), {})
      .front();
}

/// Each rank's item, at every rank.
template <class T>
std::vector<T> from_all(Transport& transport, const T& item) {
  std::string bytes;
  detail::put(bytes, item);
  std::vector<T> items;
  for (const std::string& each : transport.exchange(std::vector(transport.ranks(), bytes), {})) {
    std::string_view in = each;
    items.push_back(detail::take<T>(in));
  }
  return items;
}

std::uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  status >> kibibytes;
  return kibibytes << 10;
}

class Rank final : public detail::CsmHost {
 public:
  Rank(Transport& transport, const Job& job, detail::CsmRunner& runner, RankOutput& output)
      : transport_(transport),
        job_(job),
        runner_(runner),
        output_(output),
        link_(job.address, job.options.connect) {
    threads = storage::thread_count();
    bulk_synchronous = job.options.bulk_synchronous;
    locally_asynchronous = job.options.locally_asynchronous;
    deferred_switching = job.options.deferred_switching;
    agree_on_plan();
    counts_messages = job.counts_messages;
    std::vector<std::uint32_t> held(transport.ranks());
    for (std::uint32_t part = 0; part < parts; ++part) {
      const std::uint32_t rank =
          job.rank_of_part.empty() ? part % transport.ranks() : job.rank_of_part.at(part);
      places_.push_back({rank, held.at(rank)++});
      if (rank == transport.rank()) own_parts_.push_back(part);
    }
    is_direct_ = std::ranges::count(held, 1) == std::ssize(held);
    graphs_.resize(own_parts_.size());
  }

  void run() {
    if (transport_.rank() == 0) output_.start(versions_, parts);
    for (ordinal_ = job_.first; ordinal_ < versions_.size(); ++ordinal_) {
      run_version(versions_[ordinal_]);
      if (checkpoints_) checkpoints_->remove(ordinal_, {});
    }
    if (job_.takes_orders) obey();
  }

  std::vector<std::string> exchange(std::vector<std::string> by_part,
                                    std::span<double> sums) override {
    std::vector<std::string> by_rank(transport_.ranks());
    for (std::uint32_t part = 0; part < by_part.size(); ++part) {
      const std::uint32_t rank = places_[part].rank;
      if (rank != transport_.rank()) report_.bytes += by_part[part].size();
      if (is_direct_)
        by_rank[rank] = std::move(by_part[part]);
      else if (!by_part[part].empty())
        detail::put(by_rank[rank], std::tie(part, by_part[part]));
    }
    std::vector<std::string> arrived(own_parts_.size());
    for (std::string& bytes : transport_.exchange(std::move(by_rank), sums)) {
      if (is_direct_) {
        arrived[0] = arrived[0].empty() ? std::move(bytes) : std::move(arrived[0]) + bytes;
        continue;
      }
      for (std::string_view in = bytes; !in.empty();) {
        const auto part = detail::take<std::uint32_t>(in);
        arrived.at(places_.at(part).fragment) +=
            detail::take_bytes(in, detail::take<std::size_t>(in));
      }
    }
    return arrived;
  }

  void parallel_tasks(std::size_t count,
                      const std::function<void(std::size_t)>& body) const override {
    storage::parallel_tasks(count, body);
  }

  bool is_checkpoint_due() const override {
    return checkpoints_ && !job_.takes_orders && transport_.rank() == 0 &&
           std::chrono::steady_clock::now() - last_checkpoint_ >= job_.options.checkpoint_every;
  }

  /// A round of sync has passed since the last one, so that is whole at every rank.
  void save(std::uint64_t round, const std::function<std::string(std::size_t)>& bytes_of) override {
    checkpoints_->remove(ordinal_, {saved_});
    saved_ = {round, attempt_};
    for (std::size_t f = 0; f < own_parts_.size(); ++f)
      checkpoints_->write(ordinal_, saved_, own_parts_[f], bytes_of(f));
    last_checkpoint_ = std::chrono::steady_clock::now();
  }

  std::optional<std::vector<std::string>> restore() override {
    if (!checkpoints_) return std::nullopt;
    const auto whole = from_all(transport_, checkpoints_->whole_moments(ordinal_));
    auto common = whole.front();
    for (std::size_t rank = 1; rank < std::min<std::size_t>(whole.size(), parts); ++rank)
      std::erase_if(common, [&](const auto& moment) { return !whole[rank].contains(moment); });
    if (job_.takes_orders)
      std::erase_if(common, [&](const auto& moment) { return moment.first != resting_round(); });
    if (common.empty()) return std::nullopt;
    saved_ = *common.rbegin();
    report_.resumed_round = saved_.first;
    std::vector<std::string> states;
    states.reserve(own_parts_.size());
    for (const std::uint32_t part : own_parts_)
      states.push_back(checkpoints_->read(ordinal_, saved_, part));
    return states;
  }

 private:
  struct Place {
    std::uint32_t rank;
    std::uint32_t fragment;
  };

  void run_version(const Version& version) {
    Stopwatch clock;
    version_ = version;
    report_ = {};
    load_version();
    runner_.prepare(*this);
    exchange({}, {});
    report_.load_seconds = clock.lap();
    report_.bytes = 0;
    last_checkpoint_ = std::chrono::steady_clock::now();
    const auto outcome = runner_.run(*this);
    report_.compute_seconds = clock.lap();
    report_.rounds = outcome.rounds;
    report_.was_warm = outcome.was_warm;
    hand_in();
  }

  void obey() {
    for (std::uint64_t next_ordinal = job_.first;;) {
      const std::string order =
          broadcast(transport_, transport_.rank() == 0 ? output_.next_order() : "");
      storage::ByteReader in(order);
      if (in.done()) return;
      if (in.raw<Order>() == Order::run) {
        ordinal_ = next_ordinal++;
        run_version(storage::read_version(in));
      } else {
        save_at_rest();
      }
    }
  }

  /// A checkpoint between versions has this for its round, so that it serves no other version.
  std::uint64_t resting_round() const { return storage::hash64(version_.id.to_string()) | 1; }

  void save_at_rest() {
    const Checkpoints::Moment moment{resting_round(), attempt_};
    for (std::size_t f = 0; f < own_parts_.size(); ++f)
      checkpoints_.value().write(ordinal_, moment, own_parts_[f], runner_.checkpoint(f));
    exchange({}, {});
    if (transport_.rank() == 0) output_.finish_version({});
    checkpoints_->remove_all_but(moment);
  }

  /// Rank 0 alone reads what may change meanwhile.
  void agree_on_plan() {
    storage::ByteWriter plan;
    if (transport_.rank() == 0) {
      if (!job_.takes_orders)
        link_.use([&](replication::Peer& peer) { versions_ = peer.versions(job_.range); });
      const std::uint32_t saved_parts =
          job_.options.checkpoint.empty() ? 0 : Checkpoints::parts_in(job_.options.checkpoint);
      const std::uint32_t usual_parts = saved_parts != 0 ? saved_parts : transport_.ranks();
      plan.number(job_.options.parts != 0 ? job_.options.parts : usual_parts)
          .number(std::random_device()());
      for (const Version& version : versions_) storage::write_version(plan, version);
    }
    const std::string bytes = broadcast(transport_, plan.bytes());
    storage::ByteReader in(bytes);
    parts = in.number32();
    attempt_ = in.number();
    for (versions_.clear(); !in.done();) versions_.push_back(storage::read_version(in));
  }

  std::uint64_t run_hash() {
    Job essentials{{},
                   {},
                   job_.algorithm,
                   {.parts = parts,
                    .method = job_.options.method,
                    .hot_parts = job_.options.hot_parts,
                    .edge_types = job_.options.edge_types,
                    .bulk_synchronous = bulk_synchronous}};
    essentials.anchor =
        job_.anchor +
        broadcast(transport_,
                  graphs_.empty() ? "" : std::to_string(graphs_[0]->message()->header().cut));
    for (const Version& version : versions_) essentials.range += version.id.to_string();
    return storage::hash64(essentials.encode() + runner_.name());
  }

  void load_version() {
    const Version& version = version_;
    auto last = std::exchange(graphs_, std::vector<std::unique_ptr<PartGraph>>(own_parts_.size()));
    fragments.clear();
    vertex_count = version.vertex_count;
    for (std::size_t f = 0; f < own_parts_.size(); ++f) {
      if (last[f]) last[f]->drop_arcs();
      const replication::PartOrder order{
          version.id.to_string(),
          {parts, job_.options.method,
           job_.anchor.empty() ? versions_.back().id.to_string() : job_.anchor,
           job_.options.hot_parts},
          own_parts_[f]};
      auto [whole, difference] =
          replication::feed_part(link_, order, last[f] ? last[f]->message() : nullptr);
      graphs_[f] =
          std::make_unique<PartGraph>(std::move(whole), version, ordinal_, job_.options.edge_types,
                                      last[f].get(), std::move(difference));
      fragments.push_back(graphs_[f].get());
      last[f].reset();
    }
    std::vector<std::string> post(parts);
    for (const auto& graph : graphs_) graph->introduce_mirrors(post);
    auto arrived = exchange(std::exchange(post, std::vector<std::string>(parts)), {});
    for (std::size_t f = 0; f < graphs_.size(); ++f) graphs_[f]->meet_mirrors(arrived[f], post);
    arrived = exchange(std::move(post), {});
    for (std::size_t f = 0; f < graphs_.size(); ++f) graphs_[f]->meet_masters(arrived[f]);
    if (!checkpoints_ && !job_.options.checkpoint.empty())
      checkpoints_.emplace(job_.options.checkpoint, run_hash(), parts, own_parts_);
  }

  /// The ranks take turns, so that rank 0 never holds all the values.
  void hand_in() {
    storage::ByteWriter values;
    for (std::size_t f = 0; f < graphs_.size(); ++f) {
      for (detail::Slot v = 0; v < graphs_[f]->size(); ++v) {
        if (!graphs_[f]->is_master(v) && !counts_messages) continue;
        storage::write_key(values, graphs_[f]->key_view(v));
        storage::write_value(values,
                             counts_messages ? Value(runner_.messages(f, v)) : runner_.value(f, v));
      }
    }
    for (unsigned turn = 0; turn < transport_.ranks(); ++turn) {
      std::vector<std::string> by_rank(transport_.ranks());
      if (turn == transport_.rank()) by_rank[0] = values.take();
      by_rank = transport_.exchange(std::move(by_rank), {});
      if (transport_.rank() == 0) output_.add_values(by_rank[turn]);
    }
    for (const auto& [bytes, peak] :
         from_all(transport_, std::pair(std::exchange(report_.bytes, 0), peak_resident_bytes()))) {
      report_.bytes += bytes;
      report_.peak_bytes = std::max(report_.peak_bytes, peak);
    }
    if (transport_.rank() == 0) output_.finish_version(report_);
  }

  Transport& transport_;
  const Job& job_;
  detail::CsmRunner& runner_;
  RankOutput& output_;
  replication::Link link_;
  std::vector<Version> versions_;
  Version version_;            ///< The one that runs, or ran last.
  std::vector<Place> places_;  ///< By part.
  /// Each rank has one part, so the bytes need no sorting and no copy.
  bool is_direct_ = false;
  std::vector<std::uint32_t> own_parts_;
  std::vector<std::unique_ptr<PartGraph>> graphs_;
  std::uint64_t ordinal_ = 0;
  VersionReport report_;
  std::optional<Checkpoints> checkpoints_;
  std::uint64_t attempt_ = 0;
  Checkpoints::Moment saved_;
  std::chrono::steady_clock::time_point last_checkpoint_;
};

}  // namespace

Job share_job(Transport& transport, const Job& job) {
  return Job::decode(broadcast(transport, job.encode()));
}

void run_rank(Transport& transport, const Job& job, detail::CsmRunner& runner, RankOutput& output) {
  Rank(transport, job, runner, output).run();
}

}  // namespace varve::engines
