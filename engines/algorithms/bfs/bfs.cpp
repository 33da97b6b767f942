// Direction-optimising search (Beamer, Asanović and Patterson, SC 2012). A small frontier pushes to
// its neighbours. Once it has much of the graph's arcs, the unreached vertices instead look for one
// neighbour in it, and most find a hub at the head of their list.
#include "engines/algorithms/bfs/bfs.h"

#include <bit>
#include <numeric>

#include "engines/algorithms/relaxed.h"
#include "engines/algorithms/slot_result.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

using storage::block_count;
using storage::parallel_blocks;

constexpr std::uint64_t kPullAtShareOfArcs = 20;
constexpr std::uint64_t kPushAtShareOfVertices = 100;
constexpr std::size_t kWordBits = 64;

class Search {
 public:
  explicit Search(const GraphView& view)
      : out_(view.out), in_(view.in), arcs_left_(view.rough_arcs), hops_(view.slots, kUnreached) {}

  BigVector<std::uint32_t> from(Slot source) && {
    hops_[source] = 0;
    frontier_ = {source};
    for (std::uint64_t arcs = out_.degree(source); !frontier_.empty();) {
      // Pulling scans all vertices, so the frontier must also be worth that.
      if (arcs > (arcs_left_ + hops_.size()) / kPullAtShareOfArcs) {
        pull_while_large();
        arcs = 0;
      } else {
        arcs_left_ -= std::min(arcs, arcs_left_);
        arcs = push(arcs);
      }
    }
    return std::move(hops_);
  }

 private:
  /// Returns the number of arcs out of the new frontier.
  std::uint64_t push(std::uint64_t arcs) {
    ++level_;
    const std::size_t block = 1 + frontier_.size() * 2048 / (arcs + frontier_.size());
    std::vector<std::vector<Slot>> found(block_count(frontier_.size(), block));
    std::atomic<std::uint64_t> next_arcs = 0;
    parallel_blocks(frontier_.size(), block, [&](std::size_t from, std::size_t to) {
      std::vector<Slot> claimed;
      std::uint64_t degrees = 0;
      for (std::size_t i = from; i < to; ++i) {
        out_.for_each_neighbor(frontier_[i], [&](Slot v) {
          if (relaxed::load(hops_[v]) == kUnreached &&
              relaxed::claim(hops_[v], kUnreached, level_)) {
            claimed.push_back(v);
          }
        });
      }
      for (const Slot v : claimed) degrees += out_.degree(v);
      next_arcs += degrees;
      found[from / block] = std::move(claimed);
    });
    frontier_.clear();
    for (const auto& claimed : found)
      frontier_.insert(frontier_.end(), claimed.begin(), claimed.end());
    return next_arcs;
  }

  /// Returns the size of the new frontier.
  std::size_t pull(const std::vector<std::uint64_t>& front, std::vector<std::uint64_t>& next) {
    ++level_;
    std::atomic<std::size_t> size = 0;
    parallel_blocks(front.size(), 64, [&](std::size_t from, std::size_t to) {
      const auto in_front = [bits = front.data()](Slot u) {
        return (bits[u / kWordBits] >> u % kWordBits & 1) != 0;
      };
      const ArcView in = in_;
      std::size_t count = 0;
      for (std::size_t word = from; word < to; ++word) {
        std::uint64_t bits = 0;
        const std::size_t end = std::min(hops_.size(), (word + 1) * kWordBits);
        for (auto v = static_cast<Slot>(word * kWordBits); v < end; ++v) {
          if (hops_[v] != kUnreached || !in.any_neighbor(v, in_front)) continue;
          hops_[v] = level_;
          bits |= std::uint64_t{1} << v % kWordBits;
          ++count;
        }
        next[word] = bits;
      }
      size += count;
    });
    return size;
  }

  void pull_while_large() {
    std::vector<std::uint64_t> front(block_count(hops_.size(), kWordBits));
    std::vector<std::uint64_t> next(front.size());
    for (const Slot v : frontier_) front[v / kWordBits] |= std::uint64_t{1} << v % kWordBits;
    std::size_t size = frontier_.size();
    for (bool go_on = true; go_on; front.swap(next)) {
      const std::size_t before = std::exchange(size, pull(front, next));
      go_on = size > before || size > hops_.size() / kPushAtShareOfVertices;
    }
    frontier_.clear();
    for (std::size_t word = 0; word < front.size(); ++word) {
      for (std::uint64_t bits = front[word]; bits != 0; bits &= bits - 1) {
        frontier_.push_back(static_cast<Slot>(word * kWordBits) +
                            static_cast<Slot>(std::countr_zero(bits)));
      }
    }
  }

  ArcView out_;
  ArcView in_;
  std::uint64_t arcs_left_;
  std::uint32_t level_ = 0;
  BigVector<std::uint32_t> hops_;
  std::vector<Slot> frontier_;
};

}  // namespace

BigVector<std::uint32_t> bfs(const GraphView& view, std::optional<Slot> source) {
  if (source) return Search(view).from(*source);
  BigVector<std::uint32_t> hops(view.slots, kUnreached);
  return hops;
}

}  // namespace varve::engines
