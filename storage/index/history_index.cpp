#include "storage/index/history_index.h"

#include <algorithm>

namespace varve::storage {

BigVector<KeyId> touched_vertices(const Delta& delta) {
  BigVector<KeyId> touched;
  for (const Delta::Side* side : {&delta.removed(), &delta.added()}) {
    for (const Ends vertex : side->vertices.ends.all()) touched.push_back(target_of(vertex));
    KeyId* out = extend(touched, 2 * side->edges.ends.size());
    for (const Ends edge : side->edges.ends.all()) {
      *out++ = source_of(edge);
      *out++ = target_of(edge);
    }
  }
  sort_distinct(touched);
  return {touched.begin(), touched.end()};  // Without the room that the repeats took.
}

void add_postings(std::span<const KeyId> touched, VersionNumber version,
                  BigVector<Posting>& postings) {
  std::ranges::transform(touched, extend(postings, touched.size()),
                         [&](KeyId vertex) { return Posting{vertex} << 32 | version; });
}

IndexRun::IndexRun(Blob blob) : blob_(std::move(blob)) {
  Blob::Reader arrays(blob_);
  size_ = arrays.next<std::uint64_t>()[0];
  vertices_ = arrays.next<KeyId>();
  ends_ = arrays.next<std::uint64_t>();
  gaps_ = arrays.next<char>();
}

Blob IndexRun::encode(BigVector<Posting> postings) {
  parallel_sort(postings);
  BigVector<KeyId> vertices;
  BigVector<std::uint64_t> ends;
  ByteWriter gaps;
  for (std::size_t i = 0; i < postings.size();) {
    vertices.push_back(source_of(postings[i]));
    Posting last = Posting{vertices.back()} << 32;
    for (; i < postings.size() && source_of(postings[i]) == vertices.back(); ++i)
      gaps.number(postings[i] - std::exchange(last, postings[i]));
    ends.push_back(gaps.bytes().size());
  }
  return Blob::of({ByteWriter().raw(std::uint64_t{postings.size()}).bytes(), bytes_of(vertices),
                   bytes_of(ends), gaps.bytes()});
}

void IndexRun::append_group(std::size_t position, BigVector<Posting>& postings) const {
  ByteReader gaps(bytes_of(gaps_.slice(position == 0 ? 0 : ends_[position - 1], ends_[position])));
  for (Posting last = Posting{vertices_[position]} << 32; !gaps.done();)
    postings.push_back(last += gaps.number());
}

void IndexRun::append_to(BigVector<Posting>& postings) const {
  for (std::size_t i = 0; i < vertices_.size(); ++i) append_group(i, postings);
}

void IndexRun::append_versions_of(KeyId vertex, BigVector<Posting>& postings) const {
  const std::size_t at =
      first_not(0, vertices_.size(), [&](std::size_t i) { return vertices_[i] < vertex; });
  if (at < vertices_.size() && vertices_[at] == vertex) append_group(at, postings);
}

NewRun HistoryIndex::run_for(BigVector<Posting> postings) const {
  std::size_t kept = runs.size();
  while (kept > 0 && runs[kept - 1]->size() <= 2 * postings.size())
    runs[--kept]->append_to(postings);
  return {IndexRun::encode(std::move(postings)), runs.size() - kept};
}

}  // namespace varve::storage
