#pragma once

#include "src/read/layout.h"
#include "src/read/text_sample.h"

namespace varve::importing {

/// Gives each of the layout's named columns its meaning. `sample` holds rows of data only.
void assign_roles(Layout& layout, const TextSample& sample, const std::string& file,
                  const FileJob& job, const ImportOptions& options);

}  // namespace varve::importing
