#pragma once
#include <string>

namespace varve::storage {

/// Remembers the process that made it. A forked child inherits open files and locks, and must
/// neither use them nor let go of them.
class ProcessMark {
 public:
  ProcessMark();

  bool forked() const;
  /// Throws in a forked child.
  void check() const;

 private:
  unsigned forks_;
};

/// A variable of the environment, without the blanks around it. Empty where it is not set.
std::string environment_text(const char* name);

}  // namespace varve::storage
