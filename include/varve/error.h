#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace varve {

enum class ErrorKind {
  invalid_argument,  ///< The call or its options make no sense, whatever the data.
  bad_input,         ///< A file or a value cannot be taken as it is.
  not_found,         ///< No such database, revision or file.
  already_exists,    ///< The name is taken.
  conflict,          ///< The branch moved, or its state rules the request out.
  corrupt,           ///< Stored data is damaged.
  unsupported,       ///< This release cannot read that format.
  limit,             ///< A documented limit of size was passed.
  io,                ///< The operating system refused.
  cancelled,         ///< A progress callback asked to stop.
  network,  ///< Another host is out of reach, or the link to it failed. Trying again may help.
  denied,   ///< Another host refused, or cannot be trusted.
};

/// The one exception type of the library. what() gives the cause, hint() a next step.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& message, std::string hint = {})
      : std::runtime_error(message), kind_(kind), hint_(std::move(hint)) {}

  ErrorKind kind() const noexcept { return kind_; }
  const std::string& hint() const noexcept { return hint_; }

 private:
  ErrorKind kind_;
  std::string hint_;
};

}  // namespace varve
