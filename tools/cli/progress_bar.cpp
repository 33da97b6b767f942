#include "tools/cli/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "storage/util/text.h"

namespace varve::cli {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";
constexpr std::size_t kWidth = 30;

}  // namespace

void ProgressBar::show(const Progress& progress) {
  if (Clock::now() < next_draw_) return;
  next_draw_ = Clock::now() + std::chrono::milliseconds(100);
  if (::isatty(STDERR_FILENO) == 0) return;
  std::string amount = storage::grouped(progress.done);
  if (progress.total != 0) {
    const std::uint64_t percent = std::min(progress.done, progress.total) * 100 / progress.total;
    amount =
        fmt::format("[{:-<{}}] {:3}%", std::string(percent * kWidth / 100, '#'), kWidth, percent);
  }
  std::cerr << fmt::format("{}{} {}", kEraseLine, progress.stage, amount);
  drawn_ = true;
}

void ProgressBar::clear() {
  if (std::exchange(drawn_, false)) std::cerr << kEraseLine;
}

}  // namespace varve::cli
