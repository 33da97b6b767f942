#include "replication/net/session.h"

#include <capnp/rpc-twoparty.h>
#include <fmt/format.h>

#include "replication/local/local_peer.h"
#include "replication/net/handshake.h"
#include "replication/net/messages.h"
#include "storage/util/text.h"

namespace varve::replication {
namespace {

constexpr std::size_t kMaxMessageBytes = std::size_t{16} << 20;
/// A client that asks without reading is dropped once this much waits for it.
constexpr std::size_t kMaxQueuedBytes = std::size_t{64} << 20;

std::uint64_t digest_of(const Refs& refs) {
  storage::ByteWriter out;
  out.text(refs.head_branch)
      .raw(refs.detached_head.value_or(VersionId{}))
      .number(refs.branches.size());
  for (const auto* names : {&refs.branches, &refs.tags}) {
    for (const auto& [name, id] : *names) out.text(name).raw(id);
  }
  return storage::hash64(out.bytes()) | 1;
}

/// Keeps a connection within its limits.
class Watch {
 public:
  Watch(int socket, capnp::TwoPartyVatNetwork& network, Clock::duration patience)
      : socket_(socket), network_(network), patience_(patience) {}

  void note_call() { last_call_ = Clock::now(); }

  void check_queue() {
    if (network_.getCurrentQueueSize() > kMaxQueuedBytes) drop("it does not read its answers");
  }

  void check() {
    check_queue();
    if (Clock::now() - last_call_ > patience_) drop("it was idle for too long");
  }

 private:
  void drop(const char* reason) const {
    ::shutdown(socket_, SHUT_RDWR);
    throw Error(ErrorKind::limit, reason);
  }

  int socket_;
  capnp::TwoPartyVatNetwork& network_;
  Clock::duration patience_;
  Clock::time_point last_call_ = Clock::now();
};

class Service final : public wire::Replica::Server {
 public:
  Service(Host& host, const std::string& client, LocalPeer& peer, Watch& watch)
      : host_(host), client_(client), peer_(peer), watch_(watch) {}

 protected:
  kj::Promise<void> refs(RefsContext call) override {
    return answer([&] {
      const Refs now = peer_.refs();
      call.getResults().setDigest(digest_of(now));
      if (call.getParams().getKnownDigest() != digest_of(now))
        replication::write(now, call.getResults().initRefs());
    });
  }

  kj::Promise<void> has(HasContext call) override {
    return answer([&] {
      const auto found = peer_.has(read_ids(call.getParams().getVersions()));
      auto list = call.getResults().initFound(found.size());
      for (unsigned i = 0; i < found.size(); ++i) list.set(i, found[i]);
    });
  }

  kj::Promise<void> ancestry(AncestryContext call) override {
    return answer([&] {
      const auto versions =
          peer_.ancestry(read_ids(call.getParams().getTips()), call.getParams().getLimit());
      auto list = call.getResults().initVersions(versions.size());
      for (unsigned i = 0; i < versions.size(); ++i) {
        list[i].setVersion(data_of({&versions[i].version, 1}));
        list[i].setNeeds(data_of(versions[i].needs));
      }
    });
  }

  kj::Promise<void> versions(VersionsContext call) override {
    return answer([&] {
      const auto range = call.getParams().getRange();
      storage::ByteWriter out;
      for (const Version& version : peer_.versions({range.cStr(), range.size()}))
        storage::write_version(out, version);
      call.getResults().setVersions(
          {reinterpret_cast<const kj::byte*>(out.bytes().data()), out.bytes().size()});
    });
  }

  kj::Promise<void> order(OrderContext call) override {
    return answer([&] {
      const auto in = call.getParams();
      outbox_.reset();
      outbox_.emplace(peer_.outbox(
          {read_ids(in.getVersions()),
           in.hasPart() ? std::optional(replication::read(in.getPart())) : std::nullopt,
           replication::read(in.getPartials())}));
    });
  }

  kj::Promise<void> read(ReadContext call) override {
    return answer([&] {
      if (!outbox_) return;
      const Chunk chunk = outbox_->next();
      replication::write(chunk, call.getResults().initPieces(chunk.size()));
      call.getResults().setMore(outbox_->has_more());
      if (!outbox_->has_more()) outbox_.reset();
    });
  }

  kj::Promise<void> partials(PartialsContext call) override {
    return answer_push([&] {
      const Partials held = peer_.partials();
      replication::write(held, call.getResults().initPartials(held.size()));
    });
  }

  kj::Promise<void> write(WriteContext call) override {
    return answer_push([&] { peer_.receive(replication::read(call.getParams().getPieces())); });
  }

  kj::Promise<void> settle(SettleContext call) override {
    return answer_push([&] { call.getResults().setStored(peer_.settle()); });
  }

  kj::Promise<void> move(MoveContext call) override {
    return answer_push([&] {
      std::vector<storage::RefRequest> requests;
      for (const RefUpdate& move : replication::read(call.getParams().getMoves()))
        requests.push_back(
            {static_cast<storage::RefKind>(move.kind), move.name, move.after, move.before});
      const auto moves = peer_.move(requests);
      for (const RefUpdate& move : moves) {
        host_.log(client_,
                  move.refusal.empty()
                      ? fmt::format("moved {} to {}", move.name,
                                    move.after ? storage::short_id(*move.after) : "nowhere")
                      : fmt::format("may not move {}: {}", move.name, move.refusal));
      }
      replication::write(moves, call.getResults().initMoves(moves.size()));
    });
  }

 private:
  kj::Promise<void> answer(storage::FunctionRef<void()> work) try {
    watch_.check_queue();
    work();
    watch_.note_call();
    return kj::READY_NOW;
  } catch (const Error& error) {
    outbox_.reset();
    if (!std::exchange(has_failed_, true)) host_.log(client_, error.what());
    return to_exception(error);
  }

  kj::Promise<void> answer_push(storage::FunctionRef<void()> work) {
    return answer([&] {
      if (!host_.options.allow_push)
        throw Error(ErrorKind::denied, "this replica is read-only", "serve it with --allow-push");
      work();
    });
  }

  Host& host_;
  const std::string& client_;
  LocalPeer& peer_;
  Watch& watch_;
  std::optional<Outbox> outbox_;
  bool has_failed_ = false;
};

void run_session(Host& host, int socket, const std::string& client,
                 std::atomic<bool>& is_admitted) {
  const auto loop = EventLoop::of_this_thread();
  const auto deadline =
      Clock::now() + std::min<Clock::duration>(kHandshakeTime, host.options.idle_timeout);
  const auto stream =
      admit_client(*loop, loop->wrap(socket), host.tls.get(), host.options.token, [&] {
        if (Clock::now() > deadline)
          throw Error(ErrorKind::limit, "it took too long to say who it is");
      });
  is_admitted = true;
  LocalPeer peer(host.folder, host.placements);
  capnp::TwoPartyVatNetwork network(
      const_cast<kj::AsyncIoStream&>(*stream), capnp::rpc::twoparty::Side::SERVER,
      {.traversalLimitInWords = kMaxMessageBytes / sizeof(capnp::word)});
  Watch watch(socket, network, host.options.idle_timeout);
  const auto rpc = capnp::makeRpcServer(network, kj::heap<Service>(host, client, peer, watch));
  loop->wait(network.onDisconnect(), [&] { watch.check(); });
}

}  // namespace

void Host::log(const std::string& client, std::string_view event) {
  const std::lock_guard lock(log_mutex);
  if (options.log) options.log(client + ": " + storage::printable(event));
}

void serve_client(Host& host, int socket, const std::string& client,
                  std::atomic<bool>& is_admitted) noexcept try {
  run_session(host, socket, client, is_admitted);
} catch (const kj::Exception& failure) {
  if (failure.getType() != kj::Exception::Type::DISCONNECTED)
    host.log(client, fmt::format("dropped: {}", failure.getDescription().cStr()));
} catch (const std::exception& failure) {
  host.log(client, fmt::format("dropped: {}", failure.what()));
}

}  // namespace varve::replication
