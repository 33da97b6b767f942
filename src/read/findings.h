// What can be said only once all rows are read.
#pragma once

#include "src/read/import_data.h"

namespace varve::importing {

/// Judges each property's type by its cells. Throws where the files do not fit together or with the
/// options, and notes what looks amiss.
void finish_reading(detail::ImportData& data);

/// What the options, or else the files, say.
std::optional<bool> is_directed(const detail::ImportData& data);
/// Throws where the files say that their edges are of the other kind.
void check_direction(const detail::ImportData& data, bool database_is_directed);

}  // namespace varve::importing
