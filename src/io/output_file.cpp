#include "src/io/output_file.h"

#include <fstream>
#include <random>

#include <fmt/format.h>

#include "storage/files/file.h"

namespace varve::io {

std::filesystem::path temporary_beside(const std::filesystem::path& path) {
  std::random_device random;
  return path.parent_path() / fmt::format(".varve-export-{:08x}{:08x}", random(), random());
}

OutputFile::OutputFile(const std::filesystem::path& path,
                       storage::FunctionRef<void(std::ostream&)> fill) {
  namespace fs = std::filesystem;
  std::error_code missing;
  if (!path.has_filename() || fs::is_directory(path, missing))
    throw storage::io_error("write", path, EISDIR);
  // A link to the file must stay a link.
  target_ = fs::is_regular_file(path, missing) ? fs::canonical(path) : path;
  if (!fs::is_other(path, missing)) unfinished_ = temporary_beside(target_);
  try {
    std::ofstream out(unfinished_.empty() ? path : unfinished_, std::ios::binary);
    if (!out) throw storage::io_error("create", path, errno);
    if (!unfinished_.empty() && fs::exists(target_, missing))
      fs::permissions(unfinished_, fs::status(target_).permissions() | fs::perms::owner_read,
                      missing);
    fill(out);
    if (!unfinished_.empty()) storage::File::open_to_read(unfinished_).sync();
  } catch (...) {
    if (!unfinished_.empty()) storage::discard(unfinished_);
    throw;
  }
}

OutputFile::~OutputFile() {
  if (!unfinished_.empty()) storage::discard(unfinished_);
}

void OutputFile::publish() {
  if (!unfinished_.empty()) storage::rename_durably(unfinished_, target_);
  unfinished_.clear();
}

}  // namespace varve::io
