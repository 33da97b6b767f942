// Checks on an LMDB file that read it without LMDB and without a mapping, so that no damage can
// make them fault. LMDB itself trusts its pages.
#pragma once

#include <cstdint>

#include "storage/files/file.h"

namespace varve::storage::lmdb_pages {

/// The number of the file's newest commit.
std::uint64_t newest_commit(const File& file);

/// Each throws ErrorKind::corrupt. A commit in progress may look like damage.
///
/// The two header pages are sound, the file is whole, and LMDB will pick the newest commit.
void check_header(const File& file);
/// Also, each tree is well formed and in order, and each page is in one tree or else free.
void check_all(const File& file);

/// After a failed write of a header, LMDB leaves the new trees there under an old number, which is
/// just what damage to that number looks like. This takes them out. Requires the turn to commit.
void forget_failed_commit(File file);

}  // namespace varve::storage::lmdb_pages
