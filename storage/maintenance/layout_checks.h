// Checks that a blob's arrays agree with each other, as searches and kernels take for granted.
#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/root.h"
#include "varve/version.h"

namespace varve::storage {

/// Throws unless the graph that was `found` is the one that the version claims.
void check_totals(const Version& found, const Version& claimed);

void check_layout(const Dictionary& dictionary);
void check_layout(const Delta& delta);
void check_layout(const Root& root);
/// The part of that which does not depend on how keys are numbered.
void check_lists(const Root& root);

}  // namespace varve::storage
