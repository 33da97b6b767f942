// Values as bytes, between processes of one program. Not public.
#pragma once

#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "varve/error.h"
#include "varve/key.h"

namespace varve::detail {

template <class T>
inline constexpr bool kIsOptional = false;
template <class T>
inline constexpr bool kIsOptional<std::optional<T>> = true;

template <class T>
struct Unconst {
  using Type = T;
};
template <class A, class B>
struct Unconst<std::pair<const A, B>> {
  using Type = std::pair<A, B>;
};

template <class T>
concept HasFields = requires(T& item) { item.fields(); };
template <class T>
concept TupleLike = requires { std::tuple_size<T>::value; };
template <class T>
concept Collection = requires(T& items) { items.insert(items.end(), *items.begin()); };

template <class T>
void put(std::string& out, const T& item) {
  if constexpr (std::is_empty_v<T>) {
    return;
  } else if constexpr (HasFields<T>) {
    put(out, const_cast<T&>(item).fields());
  } else if constexpr (std::is_trivially_copyable_v<T> && !TupleLike<T>) {
    out.append(reinterpret_cast<const char*>(&item), sizeof item);
  } else if constexpr (std::is_same_v<T, Key>) {
    put(out, item.to_string());
  } else if constexpr (kIsOptional<T>) {
    put(out, item.has_value());
    if (item) put(out, *item);
  } else if constexpr (TupleLike<T>) {
    std::apply([&](const auto&... parts) { (put(out, parts), ...); }, item);
  } else if constexpr (std::is_same_v<T, std::string>) {
    put(out, item.size());
    out += item;
  } else {
    static_assert(Collection<T>,
                  "to travel between ranks, it needs: auto fields() { return std::tie(...); }");
    put(out, item.size());
    for (const auto& part : item) put<typename T::value_type>(out, part);
  }
}

[[noreturn, gnu::noinline]] inline void throw_short_message() {
  throw Error(ErrorKind::corrupt, "a message between ranks ends early",
              "run the same worker on every host");
}

inline std::string_view take_bytes(std::string_view& in, std::size_t size) {
  if (size > in.size()) throw_short_message();
  in.remove_prefix(size);
  return {in.data() - size, size};
}

template <class T>
T take(std::string_view& in);

template <class T>
void take_into(std::string_view& in, T& item) {
  if constexpr (std::is_empty_v<T>) {
    return;
  } else if constexpr (HasFields<T>) {
    auto fields = item.fields();
    take_into(in, fields);
  } else if constexpr (std::is_trivially_copyable_v<T> && !TupleLike<T>) {
    std::memcpy(static_cast<void*>(&item), take_bytes(in, sizeof item).data(), sizeof item);
  } else if constexpr (std::is_same_v<T, Key>) {
    item = take<std::string>(in);
  } else if constexpr (kIsOptional<T>) {
    item = take<bool>(in) ? T(take<typename T::value_type>(in)) : std::nullopt;
  } else if constexpr (TupleLike<T>) {
    std::apply([&](auto&... parts) { (take_into(in, parts), ...); }, item);
  } else if constexpr (std::is_same_v<T, std::string>) {
    item = take_bytes(in, take<std::size_t>(in));
  } else {
    item.clear();
    for (auto left = take<std::size_t>(in); left > 0; --left)
      item.insert(item.end(), take<typename Unconst<typename T::value_type>::Type>(in));
  }
}

template <class T>
T take(std::string_view& in) {
  T item = {};
  take_into(in, item);
  return item;
}

}  // namespace varve::detail
