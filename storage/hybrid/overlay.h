// The write side of the hybrid CSR, for one direction. The layout of entries is in adjacency.h.
//
// After Ju, Williams, Jamjoom and Shin, "Version Traveler: Fast and Memory-Efficient Version
// Switching in Graph Processing Systems" (USENIX ATC 2016). Unlike there, the root is never
// written, and every list stays sorted.
#pragma once

#include <vector>

#include "storage/graph/root.h"
#include "storage/hybrid/entry_policy.h"
#include "storage/hybrid/graph_records.h"
#include "storage/hybrid/shared_list.h"

namespace varve::storage {

/// How many entries of each kind were made.
struct EntryCounts {
  std::uint64_t full = 0;
  std::uint64_t shared = 0;
  std::uint64_t patches = 0;
  std::uint64_t chained = 0;
  std::uint64_t leaps = 0;  ///< Chained entries that took in the links below them.
};

class Overlay {
 public:
  /// A delta, made ready to apply to the state in which it was prepared, and to revert to it.
  class Step {
    friend class Overlay;
    /// Holds whichever entry the vertex does not have now.
    struct Swap {
      Slot slot;
      std::uint32_t entry;
    };
    /// Its arcs are the next `removed`, then `added`, of the log.
    struct Patch {
      std::uint32_t entry;
      std::uint32_t removed;
      std::uint32_t added;
    };
    std::vector<Swap> swaps_;
    std::vector<Patch> patches_;
    std::vector<PlacedArc> log_;
    std::int64_t extra_runs_ = 0;
  };

  /// Checks the whole CSR against its checksums, since kernels read it bare.
  explicit Overlay(const Root::Csr& root);

  detail::Adjacency adjacency() const;
  void add_slot();

  /// The facts are arcs between slots, sorted by ends and then by their records' bytes.
  Step prepare(const Facts& removed, const Facts& added, const GraphRecords& records,
               const EntryPolicy& policy, EntryCounts& counts);
  void apply(Step& step) { toggle(step, true); }
  void revert(Step& step) { toggle(step, false); }

  std::size_t root_arcs() const { return root_.targets.size(); }
  /// How many more runs a pass over all vertices reads than it would in a plain CSR.
  std::size_t extra_runs() const { return static_cast<std::size_t>(extra_runs_); }
  /// Of all steps prepared so far.
  std::size_t memory_bytes() const { return words_.size() * sizeof(std::uint32_t) + other_bytes_; }

 private:
  class Builder;
  void toggle(Step& step, bool forward);

  struct {
    std::span<const std::uint64_t> offsets;
    std::span<const Slot> targets;
    std::span<const Row> rows;
  } root_;
  BigVector<std::uint32_t> entry_of_;
  std::vector<std::uint32_t> words_;
  std::vector<SharedList> shared_;
  std::vector<detail::Arcs> shared_arcs_;
  std::int64_t extra_runs_ = 0;
  std::size_t other_bytes_ = 0;
};

}  // namespace varve::storage
