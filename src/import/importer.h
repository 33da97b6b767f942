#pragma once

#include "src/import/import_data.h"
#include "storage/folder.h"

namespace varve::importing {

/// Commits the rows that were read, and uses `data` up.
ImportSummary write_import(const storage::Folder& folder, detail::ImportData& data);

}  // namespace varve::importing
