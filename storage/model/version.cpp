#include "varve/version.h"

#include <fmt/core.h>

#include "storage/util/text.h"

namespace varve {

std::string VersionId::to_string() const { return storage::to_hex(bytes); }

std::string Fingerprint::to_string() const { return fmt::format("{:016x}{:016x}", high, low); }

}  // namespace varve
