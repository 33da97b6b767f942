// From a vertex to the versions, on any branch, whose delta has it or one of its edges.
#pragma once

#include <memory>
#include <vector>

#include "storage/catalog/version_record.h"
#include "storage/graph/delta.h"

namespace varve::storage {

/// A vertex's id × 2^32 + a version's number.
using Posting = std::uint64_t;

inline constexpr VersionNumber kMaxVersions = 4'000'000'000;

/// Ascending.
BigVector<KeyId> touched_vertices(const Delta& delta);
void add_postings(std::span<const KeyId> touched, VersionNumber version,
                  BigVector<Posting>& postings);

/// An immutable set of postings, grouped by vertex.
class IndexRun {
 public:
  explicit IndexRun(Blob blob);
  static Blob encode(BigVector<Posting> postings);

  std::uint64_t size() const { return size_; }
  void append_to(BigVector<Posting>& postings) const;
  void append_versions_of(KeyId vertex, BigVector<Posting>& postings) const;

 private:
  void append_group(std::size_t position, BigVector<Posting>& postings) const;

  Blob blob_;
  std::uint64_t size_ = 0;
  Column<KeyId> vertices_;
  Column<std::uint64_t> ends_;
  Column<char> gaps_;  ///< Each vertex's versions, as LEB128 differences.
};

struct HistoryIndex {
  std::vector<std::shared_ptr<const IndexRun>> runs;
  /// The few small versions from here on are read instead, so most commits write no run.
  VersionNumber first_unindexed = 1;

  /// A run that stores the postings. Each run stays over twice the size of the next.
  NewRun run_for(BigVector<Posting> postings) const;
};

}  // namespace varve::storage
