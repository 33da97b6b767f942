#include "replication/local/outbox.h"

#include "storage/util/hash.h"

namespace varve::replication {

void Outbox::open_next() {
  const auto& [head, root] = open_.emplace_back(pack_(next_++));
  storage::RunningHash hash;
  hash.add(head);
  if (root) hash.add(root->bytes());
  const auto partial = partials_.find(hash.value());
  place_ = {hash.value(),
            hash.size(),
            partial != partials_.end() ? std::min(partial->second, hash.size()) : 0,
            {}};
  is_sent_ = false;
}

Chunk Outbox::next() {
  constexpr std::size_t kCostOfAPiece = 64;
  chunk_.clear();
  while (open_.size() > (is_sent_ ? 0 : 1)) open_.pop_front();
  for (std::size_t bytes = 0; bytes < kPieceBytes && has_more();) {
    if (is_sent_) open_next();
    const auto& [head, root] = open_.back();
    const std::string_view rest = place_.offset < head.size() || !root
                                      ? std::string_view(head).substr(place_.offset)
                                      : root->bytes().substr(place_.offset - head.size());
    place_.bytes = rest.substr(0, kPieceBytes);
    chunk_.push_back(place_);
    is_sent_ = place_.is_last();
    place_.offset += place_.bytes.size();
    bytes += place_.bytes.size() + kCostOfAPiece;
  }
  return chunk_;
}

}  // namespace varve::replication
