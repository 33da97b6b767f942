#include "bench/workload.h"

#include <cstdlib>
#include <fstream>

namespace varve::bench {
namespace {

std::filesystem::path workload_folder() {
  const char* folder = std::getenv("VARVE_DB");
  if (folder == nullptr) throw std::runtime_error("set VARVE_DB to a database, or use bench/run");
  return folder;
}

}  // namespace

std::shared_ptr<const storage::Store> workload() {
  return storage::Folder(workload_folder()).current();
}

Key source() {
  const char* key = std::getenv("VARVE_SOURCE");
  return key != nullptr ? key : "0";
}

WorkFolder::WorkFolder() : path_(workload_folder().string() + ".work") {
  if (!std::filesystem::create_directory(path_))
    throw std::runtime_error(path_.string() + " is in the way");
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

double peak_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return kibibytes * 1024;
}

}  // namespace varve::bench
