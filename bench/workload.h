#pragma once

#include <benchmark/benchmark.h>

#include <filesystem>
#include <memory>

#include "storage/folder.h"

namespace varve::bench {

/// The database that $VARVE_DB names, which targets.py makes.
std::shared_ptr<const storage::Store> workload();

/// The vertex that $VARVE_SOURCE names.
Key source();

/// A folder beside it for a benchmark's own files, empty at first and removed afterwards.
class WorkFolder {
 public:
  WorkFolder();
  WorkFolder(const WorkFolder&) = delete;
  ~WorkFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// The peak resident size of this process so far, mappings included.
double peak_bytes();

}  // namespace varve::bench
