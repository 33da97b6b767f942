#include "query/values/guard.h"

#include <fmt/format.h>
#include <unistd.h>

#include "storage/util/report_progress.h"

namespace varve::query {
namespace {

std::size_t default_memory() {
  static const auto kMachine =
      static_cast<std::size_t>(::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE));
  return std::min(kMachine / 2, std::size_t{4} << 30);
}

}  // namespace

Guard::Guard(const QueryOptions& options)
    : options_(options),
      limit_(options.memory_bytes != 0 ? options.memory_bytes : default_memory()) {}

void Guard::check_time() {
  if (options_.timeout.count() > 0 &&
      std::chrono::floor<std::chrono::milliseconds>(std::chrono::steady_clock::now() - started_) >=
          options_.timeout)
    over_limit({}, fmt::format("the query ran past its timeout of {} ms", options_.timeout.count()),
               "bound its paths or add a LIMIT, or raise --timeout");
  if (const std::unique_lock lock(progress_mutex_, std::try_to_lock); lock)
    storage::report_progress(options_.progress, {"Querying"});
}

void Guard::out_of_room() const {
  over_limit({},
             fmt::format("the query needs over {:.1f} MiB of memory",
                         static_cast<double>(limit_) / (1 << 20)),
             "collect or sort fewer rows, or raise --memory");
}

Timestamp Guard::read_clock() {
  const auto since = std::chrono::system_clock::now().time_since_epoch();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(since);
  return {seconds.count(),
          static_cast<std::int32_t>(std::chrono::nanoseconds(since - seconds).count())};
}

}  // namespace varve::query
