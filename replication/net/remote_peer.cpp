#include "replication/net/remote_peer.h"

#include <deque>

#include <capnp/rpc-twoparty.h>
#include <fmt/format.h>
#include <linux/tcp.h>
#include <netinet/in.h>

#include "replication/net/handshake.h"
#include "replication/net/messages.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"

namespace varve::replication {
namespace {

/// So many chunks are on their way at most.
constexpr std::size_t kWindow = 4;

class RemotePeer final : public Peer {
 public:
  RemotePeer(const HostAndPort& host, ConnectOptions options)
      : name_(host.to_string()), options_(std::move(options)) {
    guarded([&] {
      const auto tick = ticker(std::min<Clock::duration>(options_.timeout, kHandshakeTime));
      auto address = loop_->wait(loop_->network().parseAddress(name_.c_str()), tick);
      auto socket = loop_->wait(address->connect(), tick);
      const int on = 1;
      socket->setsockopt(SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
      stream_ = greet_host(*loop_, kj::mv(socket), host, options_, tick);
      client_ = kj::heap<capnp::TwoPartyClient>(*stream_);
      replica_ = client_->bootstrap().castAs<wire::Replica>();
    });
  }

  // NOLINTNEXTLINE(modernize-use-equals-default): KJ's members make the default one throw.
  ~RemotePeer() noexcept override {}

  Refs refs() override {
    guarded([&] {
      auto request = replica_.refsRequest();
      request.setKnownDigest(refs_digest_);
      const auto response = answer(request.send());
      if (response.hasRefs() || refs_digest_ == 0) refs_ = read(response.getRefs());
      refs_digest_ = response.getDigest();
    });
    return refs_;
  }

  std::vector<bool> has(std::span<const VersionId> versions) override {
    std::vector<bool> found(versions.size());
    guarded([&] {
      auto request = replica_.hasRequest();
      request.setVersions(data_of(versions));
      const auto response = answer(request.send());
      const auto list = response.getFound();
      for (unsigned i = 0; i < std::min<std::size_t>(list.size(), found.size()); ++i)
        found[i] = list[i];
    });
    return found;
  }

  std::vector<Lineage> ancestry(std::span<const VersionId> tips, std::size_t limit) override {
    std::vector<Lineage> versions;
    guarded([&] {
      auto request = replica_.ancestryRequest();
      request.setTips(data_of(tips));
      request.setLimit(static_cast<std::uint32_t>(limit));
      const auto response = answer(request.send());
      for (const auto item : response.getVersions()) {
        if (versions.size() == limit) break;
        versions.push_back(
            {read_optional_id(item.getVersion()).value_or(VersionId{}), read_ids(item.getNeeds())});
      }
    });
    return versions;
  }

  std::vector<Version> versions(const std::string& range) override {
    std::vector<Version> found;
    guarded([&] {
      auto request = replica_.versionsRequest();
      request.setRange({range.c_str(), range.size()});
      const auto response = answer(request.send());
      const auto bytes = response.getVersions().asChars();
      for (storage::ByteReader in({bytes.begin(), bytes.size()}); !in.done();)
        found.push_back(storage::read_version(in));
    });
    return found;
  }

  void send(const Order& order, storage::FunctionRef<void(Chunk)> take) override {
    guarded([&] {
      auto request = replica_.orderRequest();
      request.setVersions(data_of(order.versions));
      if (order.part) write(*order.part, request.initPart());
      write(order.partials, request.initPartials(order.partials.size()));
      auto ordered = request.send();
      std::deque<capnp::RemotePromise<wire::Replica::ReadResults>> reads;
      reads.push_back(replica_.readRequest().send());
      answer(kj::mv(ordered));
      for (bool more = true; more; reads.pop_front()) {
        const auto response = answer(kj::mv(reads.front()));
        more = response.getMore();
        while (more && reads.size() <= kWindow) reads.push_back(replica_.readRequest().send());
        take(read(response.getPieces()));
      }
    });
  }

  Partials partials() override {
    Partials partials;
    guarded([&] { partials = read(answer(replica_.partialsRequest().send()).getPartials()); });
    return partials;
  }

  void receive(Chunk chunk) override {
    guarded([&] {
      await_writes(kWindow - 1);
      auto request = replica_.writeRequest();
      write(chunk, request.initPieces(chunk.size()));
      writes_.push_back(request.send());
    });
  }

  std::uint64_t settle() override {
    std::uint64_t stored = 0;
    guarded([&] {
      await_writes(0);
      stored = answer(replica_.settleRequest().send()).getStored();
    });
    return stored;
  }

  std::vector<RefUpdate> move(std::span<const storage::RefRequest> requests) override {
    std::vector<RefUpdate> moves;
    for (const auto& [kind, name, to, replaces] : requests)
      moves.push_back({static_cast<RefUpdate::Kind>(kind), name, replaces, to});
    guarded([&] {
      auto request = replica_.moveRequest();
      write(moves, request.initMoves(moves.size()));
      moves = read(answer(request.send()).getMoves());
    });
    return moves;
  }

  std::uint64_t bytes() const override {
    tcp_info info = {};
    unsigned length = sizeof info;
    const_cast<kj::AsyncIoStream&>(*stream_).getsockopt(IPPROTO_TCP, TCP_INFO, &info, &length);
    return info.tcpi_bytes_acked + info.tcpi_bytes_received;
  }

 private:
  void guarded(storage::FunctionRef<void()> work) const try {
    work();
  } catch (const kj::Exception& failure) {
    if (const auto error = error_in(failure, name_)) throw Error(*error);
    const std::string reason = storage::printable(failure.getDescription().cStr());
    if (!client_)
      throw Error(ErrorKind::network, fmt::format("cannot connect to {} ({})", name_, reason),
                  "check the address, and that 'varve serve' runs there");
    throw Error(ErrorKind::network, fmt::format("the link to {} broke ({})", name_, reason),
                "try again; it goes on from where it was");
  }

  std::function<void()> ticker(Clock::duration patience) const {
    return [this, deadline = Clock::now() + patience] {
      storage::report_progress(options_.progress, {"Waiting for the host"});
      if (Clock::now() > deadline)
        throw Error(ErrorKind::network, name_ + " does not answer",
                    "try again, or allow longer with --timeout");
    };
  }

  template <class Results>
  capnp::Response<Results> answer(capnp::RemotePromise<Results>&& call) {
    return loop_->wait(kj::Promise<capnp::Response<Results>>(kj::mv(call)),
                       ticker(options_.timeout));
  }

  void await_writes(std::size_t left) {
    for (; writes_.size() > left; writes_.pop_front()) answer(kj::mv(writes_.front()));
  }

  std::string name_;
  ConnectOptions options_;
  std::shared_ptr<EventLoop> loop_ = EventLoop::of_this_thread();
  kj::Own<kj::AsyncIoStream> stream_;
  kj::Own<capnp::TwoPartyClient> client_;
  wire::Replica::Client replica_ = nullptr;
  std::deque<capnp::RemotePromise<wire::Replica::WriteResults>> writes_;
  Refs refs_;
  std::uint64_t refs_digest_ = 0;
};

}  // namespace

std::unique_ptr<Peer> connect_to_host(const HostAndPort& host, const ConnectOptions& options) {
  return std::make_unique<RemotePeer>(host, options);
}

}  // namespace varve::replication
