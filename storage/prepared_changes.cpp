#include "storage/prepared_changes.h"

#include "storage/index/history_index.h"

namespace varve::storage {

PreparedChanges::PreparedChanges(Changes changes, const ChangeHasher& hasher, bool has_base)
    : size(changes.size()), effect(hasher.effect_of(changes)) {
  if (has_base)
    touched = touched_vertices(delta.emplace(Delta::encode(changes)));
  else
    whole = std::move(changes);
}

}  // namespace varve::storage
