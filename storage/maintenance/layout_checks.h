// Checks that a blob's arrays agree with each other, as searches and kernels take for granted.
#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/root.h"

namespace varve::storage {

/// Throws ErrorKind::corrupt, saying `fault`, unless it holds.
void require_sound(bool holds, std::string_view fault);

void check_layout(const Dictionary& dictionary);
void check_layout(const Delta& delta);
void check_layout(const Root& root);
/// The part of that which does not depend on how keys are numbered.
void check_lists(const Root& root);

}  // namespace varve::storage
