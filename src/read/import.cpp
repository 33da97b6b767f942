#include "varve/import.h"
#include "src/read/description.h"
#include "src/read/file_reader.h"
#include "src/read/findings.h"
#include "src/read/options.h"

namespace varve {

Import::Import(ImportOptions options) : data_(std::make_unique<detail::ImportData>()) {
  using namespace importing;
  check_options(options);
  data_->options = std::move(options);
  for (const auto& file : data_->options.files) read_file(file, FileKind::edges, *data_);
  for (const auto& file : data_->options.vertex_files) read_file(file, FileKind::vertices, *data_);
  finish_reading(*data_);
}

Import::Import(Import&& other) noexcept = default;
Import& Import::operator=(Import&& other) noexcept = default;
Import::~Import() = default;

detail::ImportData& Import::data() const {
  if (!data_)
    throw Error(ErrorKind::invalid_argument, "the import was used or moved from",
                "read the files again");
  return *data_;
}

std::string Import::describe() const { return importing::describe(data()); }

bool Import::directed() const { return importing::is_directed(data()).value_or(true); }

}  // namespace varve
