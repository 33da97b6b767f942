#pragma once

#include <string>
#include <string_view>

#include "varve/error.h"

namespace varve::storage {

/// Throws ErrorKind::invalid_argument unless what the caller asked for `holds`.
inline void require_usage(bool holds, std::string_view message, std::string_view hint) {
  if (!holds) throw Error(ErrorKind::invalid_argument, std::string(message), std::string(hint));
}

}  // namespace varve::storage
