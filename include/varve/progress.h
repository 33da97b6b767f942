#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace varve {

struct Progress {
  std::string_view stage;  ///< For people to read. It lasts for the call.
  std::uint64_t done = 0;
  std::uint64_t total = 0;  ///< 0 where it is not known.
};

/// Called now and then by a long operation, from any thread but never from two at once. Return
/// false to cancel: the operation then throws ErrorKind::cancelled and changes nothing.
using ProgressCallback = std::function<bool(const Progress&)>;

}  // namespace varve
