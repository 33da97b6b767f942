#include <fmt/format.h>
#include <deque>
#include <thread>

#include "engines/csm/collector.h"
#include "engines/csm/launch/session.h"
#include "src/deploy/hosts.h"
#include "src/deploy/planning.h"
#include "storage/util/text.h"
#include "varve/deploy.h"

namespace varve {
namespace {

using deploying::bulk_of;

class Deployment {
 public:
  Deployment(const Database& database, const DeployOptions& options)
      : database_(database), options_(options), journal_(options), hosts_(options, journal_) {}

  void run() {
    try {
      follow();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::cancelled || !should_stop()) {
        give_all_back();
        throw;
      }
    } catch (...) {
      give_all_back();
      throw;
    }
    if (!give_all_back())
      throw Error(ErrorKind::io, "a machine could not be given back, and may still cost money",
                  "mend --stop-host, and run this again with --once");
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr unsigned kMostFailures = 10;
  static constexpr std::size_t kLongestTrail = 256;
  static constexpr std::uint64_t kMostOrdinals = 1 << 23;

  void follow() {
    hosts_.lose(hosts_.silent());
    while (!should_stop()) {
      if (waiting_.empty()) look_for_versions();
      if (waiting_.empty() && options_.once) break;
      if (!session_ || !waiting_.empty()) forget_dropped_versions();
      if (state_.anchor.empty() || state_.fleet.rentals.empty()) {
        cut();
      } else if (const auto doomed = hosts_.with_notice(); !doomed.empty()) {
        hosts_.say("notice of an eviction");
        end_session();
        hosts_.lose(doomed);
      } else if (hosts_.is_review_due()) {
        review();
      } else if (!(session_ ? work() : start_session())) {
        recover();
      }
    }
    end_session();
  }

  bool should_stop() const { return options_.should_stop && options_.should_stop(); }

  std::optional<Version> find_version(const std::string& id) const try {
    if (id.empty()) return std::nullopt;
    Version found = database_.version(id);
    return found.id.to_string() == id ? std::optional(std::move(found)) : std::nullopt;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::not_found) throw;
    return std::nullopt;
  }

  /// gc may have dropped what the cut or the checkpoint rests on.
  void forget_dropped_versions() {
    if (state_.anchor.empty() ||
        (find_version(state_.anchor) && (state_.trail.empty() || find_version(state_.trail[0]))))
      return;
    session_.reset();
    storage::discard(checkpoint_folder());
    state_.anchor.clear();
  }

  /// Those of the branch's line that come after the last one done, or after where the two lines
  /// part.
  void look_for_versions() {
    const std::string head = database_.version(options_.branch).id.to_string();
    if (head == state_.last_done) return;
    const auto parent = [&](const Version& version) {
      return find_version(version.parents.empty() ? "" : version.parents[0].to_string());
    };
    const std::string since = options_.since.empty() || !state_.last_done.empty()
                                  ? ""
                                  : database_.version(options_.since).id.to_string();
    if (!since.empty())
      static_cast<void>(
          database_.log(since + "::" + head, 1));  // It throws for one that is off the line.
    // Both lines are walked in step, until one meets what the other has seen.
    std::set<VersionId> done;
    std::set<VersionId> met;
    std::optional<Version> old = find_version(state_.last_done);
    for (std::optional<Version> next = database_.version(head); next || old;) {
      if (old && met.contains(*done.insert(old->id).first)) break;
      if (next && done.contains(next->id)) break;
      if (next) met.insert(waiting_.emplace_front(*next).id);
      next = next && next->id.to_string() != since ? parent(*next) : std::nullopt;
      old = old ? parent(*old) : std::nullopt;
    }
    const auto last_done =
        std::ranges::find_if(waiting_.rbegin(), waiting_.rend(),
                             [&](const Version& version) { return done.contains(version.id); });
    waiting_.erase(waiting_.begin(), last_done.base());
  }

  void cut() {
    const Version head = database_.version(options_.branch);
    const std::string anchor = head.id.to_string();
    const bool measures = options_.plan.size_bytes == 0 || options_.plan.goal == Goal::balanced;
    const Measurement measured = measures ? measure(database_, anchor, options_.workload,
                                                    [&](const Progress&) { return !should_stop(); })
                                          : Measurement();
    const placement::Division division =
        deploying::divide_version(database_, anchor, measured, hosts_.bidder());
    // After an orderly stop, the last cut and its checkpoint may still serve.
    const bool fits = !state_.anchor.empty() && !has_outgrown_cut() &&
                      division.hot.count == state_.hot_parts &&
                      division.part_bytes().size() == state_.fleet.part_bytes.size();
    if (!fits) {
      if (!state_.anchor.empty()) storage::discard(checkpoint_folder());
      state_.anchor.clear();
      state_.trail.clear();
      state_.trail_ordinal = 0;
      journal_.save();
      if (division.hot.count > 0) journal_.save_heat(measured.heat);
      state_.anchor = anchor;
      state_.anchor_bulk = bulk_of(head.vertex_count, head.edge_count);
      state_.hot_parts = division.hot.count;
      storage::discard(checkpoint_folder());
    }
    hosts_.repartition(division.part_bytes());
    hosts_.say(fmt::format("planned {} on {}",
                           storage::counted(state_.fleet.part_bytes.size(), "part"),
                           storage::counted(state_.fleet.rentals.size(), "machine")));
  }

  bool has_outgrown_cut() const {
    const Version head = database_.version(options_.branch);
    return bulk_of(head.vertex_count, head.edge_count) >
               state_.anchor_bulk + state_.anchor_bulk / 4 ||
           state_.trail_ordinal > kMostOrdinals;
  }

  void review() {
    hosts_.read_prices_again();
    if (has_outgrown_cut()) {
      hosts_.say("the graph has grown, and is cut anew");
      session_.reset();
      return cut();
    }
    if (hosts_.review()) {
      hosts_.say("parts move to cheaper or safer machines");
      end_session();
    }
    hosts_.stop_unused();
  }

  std::filesystem::path checkpoint_folder() const {
    return std::filesystem::absolute(options_.checkpoint.empty() ? options_.folder
                                                                 : options_.checkpoint) /
           fmt::format("{}-{}", state_.name, state_.anchor.substr(0, 12));
  }

  /// The ranks go back to the last checkpoint, and run the versions since.
  bool start_session() {
    hosts_.stop_unused();
    hosts_.start_missing();
    const auto& rentals = state_.fleet.rentals;
    engines::Job job{
        {},
        {},
        options_.workload.algorithm,
        {.ranks = static_cast<unsigned>(rentals.size()),
         .hosts = hosts_.names(),
         .parts = static_cast<std::uint32_t>(state_.fleet.part_bytes.size()),
         .method = state_.hot_parts > 0 ? PartitionMethod::hot_cold : PartitionMethod::ginger,
         .hot_parts = state_.hot_parts,
         .heat = state_.hot_parts > 0 ? std::make_shared<Heat>(journal_.heat()) : nullptr,
         .edge_types = options_.workload.edge_types,
         .checkpoint = checkpoint_folder(),
         .connect = options_.connect},
        state_.trail_ordinal};
    job.anchor = state_.anchor;
    job.rank_of_part.resize(job.options.parts);
    for (std::uint32_t rank = 0; rank < rentals.size(); ++rank) {
      for (const std::uint32_t part : rentals[rank].machine.parts) job.rank_of_part[part] = rank;
    }
    session_.emplace(database_, std::move(job), options_.serve);
    has_checkpoint_ = false;
    for (const std::string& id : state_.trail) {
      const auto answer = session_->run(database_.version(id), [&] { return !should_stop(); });
      if (!answer) return false;
      has_checkpoint_ |= answer->report.resumed_round != 0;
    }
    if (!state_.trail.empty())
      hosts_.say(fmt::format("went on from {} at {}, and replayed {}",
                             has_checkpoint_ ? "the checkpoint" : "a fresh run",
                             state_.trail[0].substr(0, 12),
                             storage::counted(state_.trail.size() - 1, "version")));
    last_checkpoint_ = Clock::now();
    if (waiting_.empty() && !state_.trail.empty()) failures_ = 0;
    return true;
  }

  /// One step. Returns whether the ranks are still there.
  bool work() {
    if (state_.trail.size() >= kLongestTrail ||
        (is_unsaved() && Clock::now() - last_checkpoint_ >= options_.checkpoint_every))
      return checkpoint();
    if (waiting_.empty()) return session_->is_alive();
    const Version version = waiting_.front();
    auto answer = session_->run(version, patience(std::chrono::minutes(1)));
    if (!answer) return false;
    engines::Collector collector(options_.workload.algorithm, options_.on_result);
    collector.start({version}, 1);
    collector.add_values(answer->values);
    collector.finish_version(answer->report);
    waiting_.pop_front();
    state_.trail.push_back(state_.last_done = version.id.to_string());
    journal_.save();
    failures_ = 0;
    return true;
  }

  /// Says to go on until so long after a notice, or a request to stop.
  std::function<bool()> patience(std::chrono::seconds grace) const {
    return [this, grace, deadline = std::make_shared<Clock::time_point>(Clock::time_point::max())] {
      if (should_stop() || !hosts_.with_notice().empty())
        *deadline = std::min(*deadline, Clock::now() + grace);
      return Clock::now() < *deadline;
    };
  }

  bool is_unsaved() const { return state_.trail.size() > (has_checkpoint_ ? 1U : 0U); }

  bool checkpoint() {
    if (!session_->checkpoint(patience(std::chrono::minutes(2)))) return false;
    state_.trail_ordinal += state_.trail.size() - 1;
    state_.trail = {state_.trail.back()};
    journal_.save();
    has_checkpoint_ = true;
    last_checkpoint_ = Clock::now();
    hosts_.say("checkpoint at " + state_.trail[0].substr(0, 12));
    return true;
  }

  void end_session() {
    if (session_ && is_unsaved()) checkpoint();
    session_.reset();
  }

  void recover() {
    const std::string last_words = session_->last_words();
    session_.reset();
    if (should_stop()) return;
    hosts_.say("the ranks have ended");
    if (++failures_ == kMostFailures)
      throw Error(ErrorKind::io,
                  "the ranks have died 10 times without finishing a version" + last_words,
                  "check the hosts' memory, that each answers ssh, and that each reaches --listen "
                  "and the checkpoints");
    std::set<std::uint64_t> lost = hosts_.silent();
    lost.merge(hosts_.with_notice());
    hosts_.lose(lost);

    std::this_thread::sleep_for(std::chrono::milliseconds(100) * failures_);
  }

  bool give_all_back() {
    session_.reset();
    state_.fleet.rentals.clear();
    return hosts_.stop_unused();
  }

  const Database& database_;
  const DeployOptions& options_;
  deploying::Journal journal_;
  deploying::DeployState& state_ = journal_.state;
  deploying::Hosts hosts_;
  std::deque<Version> waiting_;
  std::optional<engines::Session> session_;
  bool has_checkpoint_ = false;  ///< At the first of the trail.
  Clock::time_point last_checkpoint_;
  unsigned failures_ = 0;
};

}  // namespace

void deploy(const Database& database, const DeployOptions& options) {
  if (options.folder.empty() || !options.on_result)
    throw Error(ErrorKind::invalid_argument, "a deployment needs a folder and a callback",
                "set both in its options");
  engines::check_job({{}, {}, options.workload.algorithm, {}});
  if (!database.branches().contains(options.branch))
    throw Error(ErrorKind::not_found, "there is no branch " + storage::in_quotes(options.branch),
                "'varve branch' lists those that have a version");
  Deployment(database, options).run();
}

}  // namespace varve
