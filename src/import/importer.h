#pragma once

#include "src/read/import_data.h"
#include "storage/folder.h"
#include "storage/writer.h"

namespace varve::importing {

/// Commits the rows that were read, and uses `data` up.
ImportSummary write_import(const storage::Folder& folder, detail::ImportData& data);
/// The same, leaving it to the caller to publish.
void append_import(storage::Writer& writer, detail::ImportData& data);

}  // namespace varve::importing
