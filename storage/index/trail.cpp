#include "storage/index/trail.h"

#include <algorithm>

#include "storage/history/lines.h"

namespace varve::storage {

std::vector<VersionNumber> versions_touching(const Store& store, std::span<const KeyId> vertices,
                                             VersionNumber newest) {
  const HistoryIndex index = store.index();
  BigVector<Posting> postings;
  for (const auto& run : index.runs) {
    for (const KeyId vertex : vertices) run->append_versions_of(vertex, postings);
  }
  for (Posting& posting : postings) posting = target_of(posting);
  vector_sort(postings);
  std::vector<VersionNumber> versions;
  std::unique_copy(postings.begin(), std::ranges::upper_bound(postings, newest),
                   std::back_inserter(versions));
  for (VersionNumber number = index.first_unindexed; number <= newest; ++number)
    versions.push_back(number);
  std::ranges::reverse(versions);
  return versions;
}

bool Trail::reaches(const Store& store, VersionNumber number) {
  if (number <= at_.floor || number > at_.number) return false;
  if (number == at_.number) return true;
  // Versions that were written one after another on a line have numbers in a row.
  if (number >= at_.straight_from) {
    at_ = store.version(number);
  } else {
    at_ = search_line(store, at_, [&](const VersionRecord& at) { return at.number > number; });
  }
  return at_.number == number;
}

}  // namespace varve::storage
