// What the CSM engine's templates need from the library. Not public.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "varve/csm_program.h"

namespace varve::detail {

inline constexpr Slot kNoSlot = UINT32_MAX;

/// Where a replica of a vertex is.
struct Replica {
  std::uint32_t part;
  Slot slot;
};

struct CsmArcs {
  const std::uint64_t* offsets = nullptr;
  const Slot* targets = nullptr;
  const std::uint32_t* edges = nullptr;  ///< Rows, or else numbers. Null where all are 0.
};

/// One part of one version, at its rank.
class Fragment : public VertexSource {
 public:
  /// Its ends are in key order where it has no direction.
  struct Link {
    Slot source;
    Slot target;
    std::uint32_t row;
  };

  std::uint32_t number = 0;
  bool directed = true;
  std::vector<Replica> masters;  ///< By slot.
  std::vector<std::uint64_t> mirror_offsets;
  std::vector<Replica> mirrors;
  std::vector<Slot> previous_slots;  ///< In the run's last version, or kNoSlot.

  Slot size() const { return static_cast<Slot>(masters.size()); }
  bool is_master(Slot v) const { return masters[v].part == number; }
  std::span<const Replica> mirrors_of(Slot v) const {
    return std::span(mirrors).subspan(mirror_offsets[v], mirror_offsets[v + 1] - mirror_offsets[v]);
  }
  bool is_lone(Slot v) const { return is_master(v) && mirror_offsets[v] == mirror_offsets[v + 1]; }

  /// Requires a master.
  virtual std::uint64_t id(Slot v) const = 0;
  /// Way 0 is out, and way 1 is in. An undirected graph has only the first.
  virtual CsmArcs build_arcs(std::size_t way, bool by_number) = 0;
  /// By number.
  virtual std::vector<Link> links() const = 0;
  virtual void for_each_edge_row(
      const std::function<void(std::uint32_t row, const gas::EdgeView&)>& visit) const = 0;
  /// Whether since the last version it lost no vertex, and no edge without one that covers it.
  virtual bool only_grew(const std::function<bool(const gas::EdgeView& now,
                                                  const gas::EdgeView& was)>& covers) const = 0;
};

/// One rank's share of one version. All ranks make the same calls of exchange() and restore().
class CsmHost {
 public:
  std::vector<Fragment*> fragments;
  std::uint32_t parts = 1;
  std::size_t threads = 1;
  std::uint64_t vertex_count = 0;
  bool bulk_synchronous = false;
  std::optional<bool> locally_asynchronous;
  bool deferred_switching = false;
  bool counts_messages = false;

  virtual ~CsmHost() = default;

  /// Takes bytes by part, and gives those that came, by fragment. Meanwhile it adds up `sums` over
  /// all ranks. From any thread, but one at a time.
  virtual std::vector<std::string> exchange(std::vector<std::string> by_part,
                                            std::span<double> sums) = 0;
  virtual void parallel_tasks(std::size_t count,
                              const std::function<void(std::size_t)>& body) const = 0;

  virtual bool is_checkpoint_due() const = 0;
  /// Both are by fragment. The second gives nothing where there is no whole checkpoint.
  virtual void save(std::uint64_t round,
                    const std::function<std::string(std::size_t)>& bytes_of) = 0;
  virtual std::optional<std::vector<std::string>> restore() = 0;
};

/// A program, without its types. Each version of a run gets prepare(), run() and then value().
class CsmRunner {
 public:
  struct Outcome {
    std::uint64_t rounds = 0;
    bool was_warm = false;
  };

  virtual ~CsmRunner() = default;
  /// It tells programs apart in checkpoints.
  virtual std::string name() const = 0;
  virtual void prepare(CsmHost& host) = 0;
  virtual Outcome run(CsmHost& host) = 0;
  virtual Value value(std::size_t fragment, Slot v) const = 0;
  /// What the replica sent and received, where the host asked for that.
  virtual std::uint64_t messages(std::size_t fragment, Slot v) const = 0;
  /// The state after run(), as the host's restore() takes it.
  virtual std::string checkpoint(std::size_t fragment) = 0;
};

/// Without a runner, it runs the built-in algorithm that the job names.
int run_worker(int argc, char** argv, std::unique_ptr<CsmRunner> runner);

}  // namespace varve::detail
