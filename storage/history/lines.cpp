#include "storage/history/lines.h"

#include <algorithm>

namespace varve::storage {

VersionRecord search_line(const Store& store, VersionRecord from,
                          FunctionRef<bool(const VersionRecord&)> too_new) {
  while (from.number != 0 && too_new(from)) {
    VersionRecord leap = store.version(from.leap);
    const bool take = leap.number == from.parent() || (leap.number != 0 && too_new(leap));
    from = take ? std::move(leap) : store.version(from.parent());
  }
  return from;
}

VersionRecord ancestor_at_depth(const Store& store, const VersionRecord& from,
                                std::uint64_t depth) {
  return search_line(store, from,
                     [&](const VersionRecord& version) { return version.depth > depth; });
}

VersionRecord fork_point(const Store& store, VersionRecord a, VersionRecord b) {
  if (b.parent() == a.number) return a;
  if (a.parent() == b.number) return b;
  a = ancestor_at_depth(store, a, b.depth);
  b = ancestor_at_depth(store, b, a.depth);
  // At equal depths the leaps are equally long.
  while (a.number != b.number) {
    const bool leap = a.leap != b.leap;
    a = store.version(leap ? a.leap : a.parent());
    b = store.version(leap ? b.leap : b.parent());
  }
  return a;
}

std::vector<VersionNumber> line_between(const Store& store, VersionNumber ancestor,
                                        VersionNumber tip) {
  std::vector<VersionNumber> line;
  for (VersionNumber at = tip; at > ancestor; at = store.version(at).parent()) line.push_back(at);
  std::ranges::reverse(line);
  return line;
}

}  // namespace varve::storage
