#include <cstdlib>

#include "replication/placement/oracle.h"

namespace varve::placement {

Forecast forecast(const Pool& pool, Time now, Time period, double risk, std::size_t enough) {
  const auto& changes = pool.changes;
  const Money present = pool.price_at(now);
  std::vector<Money> gaps(pool.known_at(now - period));
  if (gaps.empty()) return {present, 0, static_cast<double>(present)};
  for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = std::abs(changes[i].price - present);
  const auto last = gaps.begin() + static_cast<std::ptrdiff_t>(std::min(enough, gaps.size()) - 1);
  std::ranges::nth_element(gaps, last);

  std::vector<Money> peaks;
  double paid = 0;
  double hours = 0;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    if (std::abs(changes[i].price - present) > *last) continue;
    const Time end = changes[i].time + period;
    Money& peak = peaks.emplace_back(0);
    for (std::size_t j = i; j < changes.size() && changes[j].time < end; ++j)
      peak = std::max(peak, changes[j].price);
    for (Time hour = changes[i].time; hour < end; hour += kHour, ++hours)
      paid += static_cast<double>(hour == changes[i].time ? present : pool.price_at(hour));
  }
  std::ranges::sort(peaks);
  const auto count = static_cast<double>(peaks.size());
  const auto lost = std::min(static_cast<std::size_t>(risk * count + 1e-9), peaks.size() - 1);
  const Money bid = std::max(present, peaks[peaks.size() - 1 - lost]);
  return {bid, static_cast<double>(peaks.end() - std::ranges::upper_bound(peaks, bid)) / count,
          paid / hours};
}

}  // namespace varve::placement
