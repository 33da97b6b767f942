#pragma once

#include <span>

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"

namespace varve::storage {

/// Positions in `keys`, in the order of the keys.
BigVector<std::uint32_t> order_by_key(std::span<const KeyView> keys);

/// Renumbers the facts so that ids order as keys do, with the ends of an undirected edge in key
/// order, and normalises them. Returns the key of each new id.
BigVector<KeyView> renumber_in_key_order(Changes& changes, const Dictionary& keys, bool directed);

/// Positions among the added edges, in the order of their ends' keys.
BigVector<std::uint32_t> order_edges_by_key(const Changes& changes, const Dictionary& keys,
                                            bool directed);

}  // namespace varve::storage
