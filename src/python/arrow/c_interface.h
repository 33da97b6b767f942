// The layouts of Apache Arrow's C data and C stream interfaces.
#pragma once

#include <cstdint>
#include <utility>

namespace varve::arrow {

inline constexpr std::int64_t kNullable = 2;
inline constexpr const char* kStreamCapsule = "arrow_array_stream";

struct Schema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  Schema** children;
  Schema* dictionary;
  void (*release)(Schema*);
  void* private_data;
};

struct Array {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  Array** children;
  Array* dictionary;
  void (*release)(Array*);
  void* private_data;
};

struct Stream {
  int (*get_schema)(Stream*, Schema*);
  int (*get_next)(Stream*, Array*);
  const char* (*get_last_error)(Stream*);
  void (*release)(Stream*);
  void* private_data;
};

/// Releases one of the three, unless a consumer has moved it away.
template <class T>
struct Owned : T {
  Owned() : T{} {}
  Owned(Owned&& other) noexcept : T(other) { other.release = nullptr; }
  ~Owned() {
    if (this->release != nullptr) this->release(this);
  }
};

}  // namespace varve::arrow
