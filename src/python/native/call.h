#pragma once

#include <chrono>
#include <exception>

#include <thread>

#include "src/python/native/values.h"
#include "storage/util/function_ref.h"
#include "varve/progress.h"
#include "varve/write_options.h"

namespace varve::python {

/// The keyword arguments of a long call, and its time without the GIL. An argument that is None is
/// not given.
class Call {
 public:
  explicit Call(nb::dict arguments);

  /// These need the GIL. Each raises for a value that makes no sense.
  nb::object get(const char* name) const;
  bool has(const char* name) const { return !get(name).is_none(); }
  bool flag(const char* name) const;
  std::string text(const char* name, const std::string& otherwise = {}) const;
  /// One item, or any number.
  nb::list items(const char* name) const;
  std::vector<std::string> texts(const char* name) const;
  std::optional<std::uint64_t> count(const char* name, std::uint64_t most = INT64_MAX) const;
  std::optional<std::chrono::milliseconds> seconds(const char* name) const;
  WriteOptions write_options() const;

  /// The words are in the order of the enumeration. An empty one cannot be chosen.
  template <class Enum>
  Enum choice(const char* name, const std::vector<std::string>& words) const {
    return static_cast<Enum>(position_among(name, words));
  }

  /// Tells the caller's `progress`, and cancels once that or a signal's handler has raised.
  ProgressCallback progress();
  /// For a loop that has no callback of its own. Throws to cancel.
  void count_row();
  /// Lets go of the GIL, and keeps to `threads`. What cancelled the work is raised in place of its
  /// error.
  void run(storage::FunctionRef<void()> work);

 private:
  [[noreturn]] void refuse(const char* name, const std::string& hint) const;
  std::size_t position_among(const char* name, const std::vector<std::string>& words) const;
  bool hear(const Progress& progress);

  using Clock = std::chrono::steady_clock;

  nb::dict arguments_;
  nb::object on_progress_;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point last_told_;
  Clock::time_point last_checked_ = Clock::now();
  std::exception_ptr raised_;
  std::uint64_t rows_ = 0;
};

}  // namespace varve::python
