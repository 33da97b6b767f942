#pragma once

#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

namespace varve::engines {

/// One rank's view of a folder of checkpoints. A file is one part after one round, and its name
/// says which.
class Checkpoints {
 public:
  /// A round, and a random number for the start of the workers in which it was reached.
  using Moment = std::pair<std::uint64_t, std::uint64_t>;

  /// The number of parts of any that the folder has, or 0.
  static std::uint32_t parts_in(const std::filesystem::path& folder);

  /// `run` is a hash of all that the states depend on. Throws where the folder has another run's.
  Checkpoints(std::filesystem::path folder, std::uint64_t run, std::uint32_t parts,
              std::vector<std::uint32_t> own_parts);

  /// Those at which all its own parts have a sound file.
  std::set<Moment> whole_moments(std::uint64_t ordinal) const;
  std::string read(std::uint64_t ordinal, Moment moment, std::uint32_t part) const;
  /// Atomic and durable.
  void write(std::uint64_t ordinal, Moment moment, std::uint32_t part,
             std::string_view bytes) const;
  /// Removes its own parts' files of the version, but for those of `kept`.
  void remove(std::uint64_t ordinal, const std::set<Moment>& kept) const;

  /// The same for all versions.
  void remove_all_but(Moment kept) const;

 private:
  std::filesystem::path path_of(std::uint64_t ordinal, Moment moment, std::uint32_t part) const;

  std::filesystem::path folder_;
  std::uint64_t run_;
  std::uint32_t parts_;
  std::vector<std::uint32_t> own_parts_;
};

}  // namespace varve::engines
