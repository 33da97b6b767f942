#include "engines/traveler/traveler.h"

namespace varve::engines {

Traveler::Traveler(std::shared_ptr<const storage::VersionSource> source,
                   std::shared_ptr<const storage::Names> names, std::size_t cache_bytes)
    : cursor_(std::move(source), {.cache_bytes = cache_bytes}), context_(std::move(names)) {}

GraphContext& Traveler::switch_to(storage::VersionNumber version) {
  cursor_.switch_to(version);
  context_.follow(cursor_);
  return context_;
}

}  // namespace varve::engines
