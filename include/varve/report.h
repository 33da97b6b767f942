// A page to look at a history with. docs/report.md says what it shows, and where it samples.
#pragma once

#include <string>
#include <vector>

#include "varve/database.h"

namespace varve {

struct ReportRun {
  Algorithm algorithm;
  std::string title = {};  ///< Empty means the algorithm's name.
  /// Lines for so many leading vertices, or else for these. Up to 12.
  std::size_t top = 5;
  std::vector<Key> vertices = {};
  RunOptions options = {};  ///< Its progress callback is not used.
};

struct ReportOptions {
  /// One revision means its whole line.
  std::string range = "::HEAD";
  std::vector<ReportRun> runs = {};
  /// Up to 12 to follow through time.
  std::vector<Key> vertices = {};
  std::string title = {};  ///< Empty means the name of the database's folder.
  ProgressCallback progress = {};
};

struct Report {
  /// A whole page, which makes no request.
  std::string html;
  /// Where it sampled, and what looks like a slip. The page says so too.
  std::vector<std::string> notes;
};

Report report(const Database& database, const ReportOptions& options = {});

}  // namespace varve
