#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"
#include "varve/version.h"

namespace varve::storage {

Fingerprint empty_fingerprint(bool directed);

/// The fingerprint of a graph after `changes`, in O(changes).
Fingerprint fingerprint_after(Fingerprint before, const Changes& changes, const Names& names,
                              bool directed);

}  // namespace varve::storage
