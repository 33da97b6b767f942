// In C++20, clang finds no operator for two comparisons in Cap'n Proto 0.9's blob.h.  The build
// puts this before it.
#pragma once

#include <kj/string.h>

namespace capnp {

template <class = void>
bool operator==(const char* left, const kj::StringPtr& right) {
  return right.operator==(kj::StringPtr(left));
}

template <class = void>
bool operator!=(const char* left, const kj::StringPtr& right) {
  return !right.operator==(kj::StringPtr(left));
}

}  // namespace capnp
