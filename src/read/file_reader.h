#pragma once

#include "src/read/chunk.h"
#include "src/read/import_data.h"
#include "storage/util/big_vector.h"
#include "storage/util/function_ref.h"

namespace varve::importing {

/// Adds the rows of a file to `data`, or those of each file in it where it is an archive or a
/// folder.
void read_file(const std::filesystem::path& path, FileKind kind, detail::ImportData& data);

/// A file that the options name.
FileJob job_for(const std::filesystem::path& path, FileKind kind, const ImportOptions& options);
/// Requires a format that is a table.
Layout find_table_layout(ImportFormat format, std::string_view opening, const std::string& name,
                         const FileJob& job, const ImportOptions& options);
/// Gives the layout's properties their places in `data`.
Source make_source(const std::filesystem::path& path, std::string name, Layout layout,
                   detail::ImportData& data);

/// Adds a table's rows to `data`. `next` gives pieces of whole rows, and then an empty one. They
/// are parsed on all threads, while their keys are numbered in order, so the outcome does not
/// depend on the threads. Returns the number of the line after them.
std::uint64_t read_rows(Source& source, std::uint64_t first_line,
                        storage::FunctionRef<storage::BigVector<char>()> next,
                        detail::ImportData& data);

/// The same for any rows: `next` prepares a chunk, or returns false at the end, and `parse` fills
/// it.
std::uint64_t collect_rows(Source& source, std::uint64_t first_line,
                           storage::FunctionRef<bool(Chunk&)> next,
                           storage::FunctionRef<void(Chunk&)> parse, detail::ImportData& data);

Error row_too_long(const std::string& file, std::uint64_t line);
/// What a stream knows a file's path by.
std::uint64_t path_hash(const std::filesystem::path& path);

}  // namespace varve::importing
