#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

namespace varve::storage {

template <class Signature>
class FunctionRef;

/// A callable that is borrowed for the length of a call, and never copied or allocated.
template <class Return, class... Args>
class FunctionRef<Return(Args...)> {
 public:
  template <class F>
    requires(!std::same_as<F, FunctionRef>)
  FunctionRef(const F& callable)
      : callable_(&callable), call_([](const void* target, Args... args) -> Return {
          return (*static_cast<const F*>(target))(std::forward<Args>(args)...);
        }) {}

  Return operator()(Args... args) const { return call_(callable_, std::forward<Args>(args)...); }

 private:
  const void* callable_;
  Return (*call_)(const void*, Args...);
};

}  // namespace varve::storage
