#pragma once

#include "engines/csm/launch/mpirun.h"

namespace varve::engines {

/// Ranks that stay up, and take one order after another. They end with this object.
class Session : private RankOutput {
 public:
  /// Each of the job's hosts gets one rank.
  Session(const Database& database, Job job, ServeOptions serve);
  ~Session() override;

  /// Both return nothing, or false, where the ranks have died or `goes_on` has said no. It is asked
  /// ten times a second.
  struct Answer {
    std::string values;  ///< Keys, each followed by its value.
    VersionReport report;
  };
  std::optional<Answer> run(const Version& version, storage::FunctionRef<bool()> goes_on);
  /// Stores the parts' states at the version that ran last. A session whose first version is that
  /// one goes on from them.
  bool checkpoint(storage::FunctionRef<bool()> goes_on);

  /// Waits up to a tenth of a second. Throws what a rank reported, unless a new try may help.
  bool is_alive();
  /// Why they died, to end a sentence with.
  std::string last_words() const;

 private:
  void start(const std::vector<Version>& /*versions*/, std::uint32_t /*parts*/) override {}
  void add_values(std::string_view values) override { answer_.values += values; }
  void finish_version(const VersionReport& report) override;
  bool order(std::string bytes, storage::FunctionRef<bool()> goes_on);

  Server server_;
  Child mpirun_;
  Hearing hearing_;
  Answer answer_;
  bool is_busy_ = false;
};

/// Whether mpirun can start a worker there.
bool host_answers(const std::string& host);

}  // namespace varve::engines
