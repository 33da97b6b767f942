#include "storage/history/ancestry.h"

#include <map>
#include <set>

namespace varve::storage {

std::vector<Version> with_ancestors(const Store& store, std::span<const VersionNumber> tips,
                                    std::size_t limit) {
  std::set<VersionNumber, std::greater<>> waiting(tips.begin(), tips.end());
  std::vector<Version> versions;
  while (!waiting.empty() && *waiting.begin() != 0 && versions.size() < limit) {
    VersionRecord record = store.version(waiting.extract(waiting.begin()).value());
    waiting.insert(record.parents.begin(), record.parents.end());
    versions.push_back(std::move(record.version));
  }
  return versions;
}

std::vector<Version> newest_first(const Store& store, std::vector<VersionNumber> numbers,
                                  std::size_t limit) {
  std::ranges::sort(numbers, std::greater());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  numbers.resize(std::min(numbers.size(), limit));
  std::vector<Version> versions;
  versions.reserve(numbers.size());
  for (const VersionNumber number : numbers) versions.push_back(store.version(number).version);
  return versions;
}

std::vector<VersionNumber> merge_bases(const Store& store, std::span<const VersionNumber> left,
                                       std::span<const VersionNumber> right) {
  enum Mark : unsigned { kLeft = 1, kRight = 2, kBehindBase = 4 };
  std::map<VersionNumber, unsigned, std::greater<>> waiting;
  // Another base needs a way from each side that leads through no base.
  std::size_t open_left = 0;
  std::size_t open_right = 0;
  const auto is_open = [](unsigned marks, Mark side) {
    return (marks & (side | kBehindBase)) == side;
  };
  const auto set_marks = [&](unsigned& marks, unsigned now) {
    open_left = open_left - is_open(marks, kLeft) + is_open(now, kLeft);
    open_right = open_right - is_open(marks, kRight) + is_open(now, kRight);
    marks = now;
  };
  const auto mark = [&](VersionNumber version, unsigned marks) {
    if (version != 0) set_marks(waiting[version], waiting[version] | marks);
  };
  for (const VersionNumber version : left) mark(version, kLeft);
  for (const VersionNumber version : right) mark(version, kRight);

  std::vector<VersionNumber> bases;
  while (open_left > 0 && open_right > 0) {
    auto [version, marks] = *waiting.begin();
    set_marks(waiting.begin()->second, 0);
    waiting.erase(waiting.begin());
    if (marks == (kLeft | kRight)) {
      bases.push_back(version);
      marks |= kBehindBase;
    }
    for (const VersionNumber ancestor : store.version(version).nearest_ancestors())
      mark(ancestor, marks);
  }
  return bases;
}

}  // namespace varve::storage
