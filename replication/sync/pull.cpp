// The ways to bring versions here.
#include <random>
#include <thread>

#include <fmt/format.h>

#include "replication/sync/fetch.h"
#include "storage/history/ref_commands.h"
#include "storage/history/remotes.h"
#include "storage/merge/merge_commands.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"
#include "varve/replication.h"

namespace varve {
namespace {

using replication::Branches;
using replication::Link;
using replication::Peer;
using replication::Refs;
using std::chrono::milliseconds;

Transfer fetch_over(Link link, const Database& database, Branches branches) {
  Transfer transfer;
  link.use([&](Peer& peer) {
    transfer = fetch_refs(detail::folder_of(database), link, peer, peer.refs(), branches);
  });
  return transfer;
}

bool is_unfinished_clone(const std::filesystem::path& path) {
  if (!storage::Folder::exists(path)) return false;
  const auto store = storage::Folder(path).current();
  return storage::list_remotes(*store).contains("origin") &&
         storage::all_ref_tips(*store) == std::vector<storage::VersionNumber>{0};
}

void set_head_as(const storage::Folder& folder, const Refs& theirs) {
  if (theirs.detached_head) return storage::checkout(folder, theirs.detached_head->to_string());
  const auto [lock, store] = folder.write();
  if (storage::read_head(*store).branch == theirs.head_branch) return;
  storage::RefEdits refs(*store);
  refs.set_head({theirs.head_branch}, 0);
  store->catalog().write(refs.finish());
}

void rest_for(milliseconds time, const ProgressCallback& progress) {
  for (milliseconds left = time; left.count() > 0; left -= milliseconds(100)) {
    storage::report_progress(progress, {"Following"});
    std::this_thread::sleep_for(std::min(left, milliseconds(100)));
  }
}

}  // namespace

Transfer clone(std::string_view address, const std::filesystem::path& folder,
               const ConnectOptions& options) {
  Refs theirs;
  Link link(address, options);
  link.use([&](Peer& peer) { theirs = peer.refs(); });
  if (!is_unfinished_clone(folder)) storage::Folder::create(folder, theirs.directed);
  const auto copy = std::make_shared<const storage::Folder>(folder);
  storage::set_remote(*copy, "origin", link.address());
  link.name("origin");
  Transfer transfer;
  link.use([&](Peer& peer) {
    theirs = peer.refs();
    if (!theirs.detached_head) set_head_as(*copy, theirs);
    transfer = fetch_refs(copy, link, peer, theirs, Branches::follow);
  });
  if (theirs.detached_head) set_head_as(*copy, theirs);
  return transfer;
}

Transfer fetch(Database& database, std::string_view remote, const ConnectOptions& options) {
  Link link(*detail::folder_of(database), remote, options);
  if (link.remote().empty())
    throw Error(ErrorKind::invalid_argument,
                "fetch needs a remote with a name, under which to keep its branches",
                "add one with 'varve remote add NAME ADDRESS', or use pull");
  return fetch_over(std::move(link), database, Branches::stay);
}

Transfer pull_all(Database& database, std::string_view remote, const ConnectOptions& options) {
  return fetch_over(Link(*detail::folder_of(database), remote, options), database,
                    Branches::follow);
}

PullResult pull(Database& database, const PullOptions& options) {
  const auto& folder = detail::folder_of(database);
  MergeOptions merge = options.merge;
  merge.write.branch = storage::branch_to_write(*folder->current(), merge.write.branch);
  const std::string& branch = options.branch.empty() ? merge.write.branch : options.branch;
  Link link(*folder, options.remote, options.connect);
  Transfer transfer;
  VersionId tip;
  link.use([&](Peer& peer) {
    const Refs theirs = peer.refs();
    if (!theirs.branches.contains(branch)) {
      throw Error(ErrorKind::not_found,
                  fmt::format("{} has no branch {}", storage::in_quotes(options.remote),
                              storage::in_quotes(branch)),
                  "name another; 'varve fetch' and then 'varve branch --remote' list them");
    }
    tip = theirs.branches.at(branch);
    transfer = fetch_refs(folder, link, peer, theirs, Branches::stay);
  });
  if (merge.write.message.empty())
    merge.write.message =
        fmt::format("Merge {}/{} into {}", link.remote().empty() ? link.address() : link.remote(),
                    branch, merge.write.branch);
  return {transfer, storage::merge(*folder, tip.to_string(), merge)};
}

void follow(Database& database, const FollowOptions& options) try {
  constexpr milliseconds kFirstWait(100);
  constexpr milliseconds kLongestWait(15'000);
  const auto& folder = detail::folder_of(database);
  Link link(*folder, options.remote, options.connect);
  std::minstd_rand jitter(std::random_device{}());
  std::optional<Refs> last;
  for (milliseconds back_off = kFirstWait;;) {
    milliseconds rest = std::max(options.interval, milliseconds(1));
    try {
      std::optional<Transfer> transfer;
      link.use([&](Peer& peer) {
        Refs theirs = peer.refs();
        if (theirs != last) transfer = fetch_refs(folder, link, peer, theirs, Branches::follow);
        last = std::move(theirs);
      });
      if (transfer && options.on_pull) options.on_pull(*transfer);
      back_off = kFirstWait;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::network) throw;
      // Replicas that lost their host together do not all come back at once.
      rest = back_off + milliseconds(jitter() % static_cast<unsigned>(back_off.count() / 4));
      back_off = std::min(2 * back_off, kLongestWait);
      if (options.on_retry) options.on_retry(error, rest);
    }
    rest_for(rest, options.connect.progress);
  }
} catch (const Error& error) {
  if (error.kind() != ErrorKind::cancelled) throw;
}

}  // namespace varve
