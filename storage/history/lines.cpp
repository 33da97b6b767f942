#include "storage/history/lines.h"

#include <algorithm>

namespace varve::storage {

VersionRecord search_line(const VersionSource& store, VersionRecord from,
                          FunctionRef<bool(const VersionRecord&)> too_new) {
  while (from.number != 0 && too_new(from)) {
    VersionRecord leap = store.version(from.leap);
    const bool take = leap.number == from.base || (leap.number != 0 && too_new(leap));
    from = take ? std::move(leap) : store.version(from.base);
  }
  return from;
}

VersionRecord ancestor_at_depth(const VersionSource& store, const VersionRecord& from,
                                std::uint64_t depth) {
  if (depth < from.depth && from.depth - depth <= from.number - from.straight_from)
    return store.version(from.number - (from.depth - depth));
  return search_line(store, from,
                     [&](const VersionRecord& version) { return version.depth > depth; });
}

// Skew-binary jump pointers (Myers, 1983): two equal leaps in a row join into one.
VersionNumber leap_after(const VersionSource& store, const VersionRecord& base) {
  const VersionRecord leap = store.version(base.leap);
  const bool joins = base.depth - leap.depth == leap.depth - store.version(leap.leap).depth;
  return joins ? leap.leap : base.number;
}

VersionRecord fork_point(const VersionSource& store, VersionRecord a, VersionRecord b) {
  if (b.base == a.number) return a;
  if (a.base == b.number) return b;
  a = ancestor_at_depth(store, a, b.depth);
  b = ancestor_at_depth(store, b, a.depth);
  // At equal depths the leaps are equally long.
  while (a.number != b.number) {
    const bool leap = a.leap != b.leap;
    a = store.version(leap ? a.leap : a.base);
    b = store.version(leap ? b.leap : b.base);
  }
  return a;
}

std::vector<VersionNumber> line_between(const VersionSource& store, VersionNumber ancestor,
                                        VersionNumber tip) {
  std::vector<VersionNumber> line;
  for (VersionNumber at = tip; at > ancestor; at = store.version(at).base) line.push_back(at);
  std::ranges::reverse(line);
  return line;
}

}  // namespace varve::storage
