#pragma once

#include <ostream>
#include <streambuf>

#include "src/io/table_writer.h"
#include "storage/util/report_progress.h"

namespace varve::io {

/// Passes text on to another stream, and reports how much has gone.
class ReportingStream : private std::streambuf, public std::ostream {
 public:
  ReportingStream(std::ostream& out, const ProgressCallback& progress)
      : std::ostream(this), out_(out), progress_(progress) {
    exceptions(badbit);  // So that what is thrown below reaches the writer.
  }

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override {
    storage::report_progress(progress_, {"Writing", written_});
    write_out(out_, {text, static_cast<std::size_t>(size)});
    written_ += static_cast<std::uint64_t>(size);
    return size;
  }

  std::ostream& out_;
  const ProgressCallback& progress_;
  std::uint64_t written_ = 0;
};

}  // namespace varve::io
