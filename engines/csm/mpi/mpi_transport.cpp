// Blocking calls of MPI spin, so these are all tested in a loop that sleeps. An error in one ends
// the job.
#include "engines/csm/mpi/mpi_transport.h"

#include <algorithm>
#include <cstdlib>
#include <thread>

#include <mpi.h>

namespace varve::engines {
namespace {

using std::chrono::microseconds;

/// Counts are of type int, so a long message goes in several. The tag says whether more follow.
constexpr std::size_t kMostBytesAtOnce = std::size_t{1} << 30;
enum Tag { kLast, kNotLast };

/// Yields at first, then sleeps for a share of the time that it has waited.
class Patience {
 public:
  void wait() const {
    const auto waited = std::chrono::steady_clock::now() - since_;
    if (waited < microseconds(100)) return std::this_thread::yield();
    std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 8, microseconds(2000)));
  }

 private:
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
};

void finish_all(std::vector<MPI_Request>& requests) {
  constexpr auto kBusyTime = std::chrono::milliseconds(50);
  // Both ends are here by now, and data moves only while they call MPI.
  const auto deadline = std::chrono::steady_clock::now() + kBusyTime;
  for (int done = 0;;) {
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) return;
    std::chrono::steady_clock::now() < deadline ? std::this_thread::yield()
                                                : std::this_thread::sleep_for(microseconds(50));
  }
}

/// Starts to receive what has come from the rank, if anything. Returns whether that was the last of
/// it.
bool receive_from(int rank, std::vector<std::string>& pieces, std::vector<MPI_Request>& requests) {
  int found = 0;
  MPI_Message message = MPI_MESSAGE_NULL;
  MPI_Status status;
  MPI_Improbe(rank, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &message, &status);
  if (found == 0) return false;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  // A piece that is not the last is too long to move with its string.
  std::string& piece = pieces.emplace_back(static_cast<std::size_t>(count), '\0');
  MPI_Imrecv(piece.data(), count, MPI_BYTE, &message, &requests.emplace_back());
  return status.MPI_TAG == kLast;
}

}  // namespace

MpiTransport::MpiTransport() {
  int number = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &number);
  MPI_Comm_rank(MPI_COMM_WORLD, &number);
  rank_ = static_cast<unsigned>(number);
  MPI_Comm_size(MPI_COMM_WORLD, &number);
  ranks_ = static_cast<unsigned>(number);
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  MPI_Comm_size(host, &number);
  MPI_Comm_free(&host);
  neighbors_ = static_cast<unsigned>(number);
  if (const char* delay = std::getenv("VARVE_LINK_DELAY_US"))
    delay_ = microseconds(std::strtol(delay, nullptr, 10));
}

MpiTransport::~MpiTransport() { MPI_Finalize(); }

void MpiTransport::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

std::vector<std::string> MpiTransport::exchange(std::vector<std::string> by_rank,
                                                std::span<double> sums) {
  std::this_thread::sleep_for(delay_);
  std::vector<MPI_Request> requests;
  if (!sums.empty())
    MPI_Iallreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_DOUBLE, MPI_SUM,
                   MPI_COMM_WORLD, &requests.emplace_back());
  std::vector<unsigned> awaited;
  for (unsigned other = 0; other < ranks_; ++other) {
    if (other == rank_) continue;
    awaited.push_back(other);
    std::string_view rest = by_rank[other];
    do {
      const std::string_view piece = rest.substr(0, kMostBytesAtOnce);
      rest.remove_prefix(piece.size());
      MPI_Isend(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, static_cast<int>(other),
                rest.empty() ? kLast : kNotLast, MPI_COMM_WORLD, &requests.emplace_back());
    } while (!rest.empty());
  }
  std::vector<std::vector<std::string>> pieces(ranks_);
  for (const Patience patience;; patience.wait()) {
    std::erase_if(awaited, [&](unsigned other) {
      return receive_from(static_cast<int>(other), pieces[other], requests);
    });
    if (awaited.empty()) break;
  }
  finish_all(requests);
  for (unsigned other = 0; other < ranks_; ++other) {
    if (other == rank_) continue;
    by_rank[other] = std::move(pieces[other].front());
    for (std::size_t i = 1; i < pieces[other].size(); ++i) by_rank[other] += pieces[other][i];
  }
  return by_rank;
}

}  // namespace varve::engines
