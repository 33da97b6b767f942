#include "tests/support/thread_ranks.h"

#include <condition_variable>
#include <future>
#include <random>
#include <thread>

#include "engines/csm/collector.h"
#include "storage/util/parallel.h"

namespace varve::testing {
namespace {

/// A barrier that a failure opens for good.
class Gate {
 public:
  explicit Gate(unsigned ranks) : ranks_(ranks) {}

  void arrive_and_wait() {
    std::unique_lock lock(mutex_);
    const std::size_t all = (arrivals_++ / ranks_ + 1) * ranks_;
    changed_.notify_all();
    changed_.wait(lock, [&] { return arrivals_ >= all || failure_; });
    if (arrivals_ < all) throw std::runtime_error("another rank failed");
  }

  void fail() {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    changed_.notify_all();
  }

  std::exception_ptr failure() const { return failure_; }

 private:
  std::size_t ranks_;
  std::size_t arrivals_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::exception_ptr failure_;
};

struct Switchboard {
  explicit Switchboard(unsigned ranks) : gate(ranks), letters(ranks), terms(ranks) {}

  Gate gate;
  std::vector<std::vector<std::string>> letters;
  std::vector<std::vector<double>> terms;
};

class ThreadTransport final : public engines::Transport {
 public:
  ThreadTransport(Switchboard& board, unsigned rank, unsigned seed, std::size_t last_exchange)
      : board_(board), rank_(rank), random_(seed * 64 + rank), left_(last_exchange) {}

  unsigned rank() const override { return rank_; }
  unsigned ranks() const override { return static_cast<unsigned>(board_.letters.size()); }

  std::vector<std::string> exchange(std::vector<std::string> by_rank,
                                    std::span<double> sums) override {
    if (left_-- == 0) throw Error(ErrorKind::cancelled, "the ranks were stopped", "run them again");
    board_.letters[rank_] = std::move(by_rank);
    board_.terms[rank_].assign(sums.begin(), sums.end());
    board_.gate.arrive_and_wait();
    std::vector<std::string> arrived(ranks());
    std::ranges::fill(sums, 0);
    for (unsigned other = 0; other < ranks(); ++other) {
      arrived[other] = board_.letters[other].at(rank_);
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += board_.terms[other].at(i);
    }
    board_.gate.arrive_and_wait();
    if (random_() % 4 == 0) std::this_thread::sleep_for(std::chrono::microseconds(random_() % 200));
    return arrived;
  }

 private:
  Switchboard& board_;
  unsigned rank_;
  std::mt19937 random_;
  std::size_t left_;
};

}  // namespace

ClusterStats run_on_threads(const engines::Job& job, unsigned seed,
                            const std::function<std::unique_ptr<detail::CsmRunner>()>& make_runner,
                            const ResultCallback& on_result, std::size_t last_exchange) {
  Switchboard board(job.options.ranks);
  engines::Collector collector(job.algorithm, on_result);
  std::vector<std::future<void>> ranks(job.options.ranks);
  for (unsigned rank = 0; rank < ranks.size(); ++rank) {
    ranks[rank] = std::async(std::launch::async, [&, rank] {
      ThreadTransport transport(board, rank, seed, last_exchange);
      try {
        storage::ThreadPool(std::max(job.options.threads, 1U)).run([&] {
          run_rank(transport, share_job(transport, job), *make_runner(), collector);
        });
      } catch (...) {
        board.gate.fail();
      }
    });
  }
  for (auto& rank : ranks) rank.get();
  if (board.gate.failure()) std::rethrow_exception(board.gate.failure());
  return collector.stats();
}

}  // namespace varve::testing
