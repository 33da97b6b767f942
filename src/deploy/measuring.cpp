#include <map>

#include "engines/csm/launch/session.h"
#include "replication/partition/hot_cold.h"
#include "src/deploy/cells.h"
#include "storage/folder.h"
#include "storage/graph/record.h"
#include "storage/history/revisions.h"
#include "storage/util/report_progress.h"
#include "varve/plan.h"

namespace varve {

Measurement measure(const Database& database, std::string_view revision, const Workload& workload,
                    const ProgressCallback& progress) {
  constexpr unsigned kRanks = 4;
  const auto store = detail::folder_of(database)->current();
  const storage::VersionRecord version = storage::resolve_revision(*store, revision);
  engines::Job job{{},
                   {},
                   workload.algorithm,
                   {.ranks = kRanks, .parts = kRanks, .edge_types = workload.edge_types}};
  job.anchor = version.version.id.to_string();
  job.counts_messages = true;
  engines::Session session(database, job, {.listen = "127.0.0.1:0"});
  const auto answer = session.run(version.version, [&] {
    storage::report_progress(progress, {"Measuring"});
    return true;
  });
  if (!answer)
    throw Error(ErrorKind::io, "the run to measure failed" + session.last_words(),
                "where the run does not fit this host, give its size with --size");

  std::map<Key, std::uint64_t> messages;
  for (storage::ByteReader in(answer->values); !in.done();) {
    std::uint64_t& count = messages[storage::read_key(in).to_key()];
    count += static_cast<std::uint64_t>(storage::read_value(in).integer());
  }
  const auto names = store->names();
  const auto updates = replication::count_updates(*store, version, names->keys.size());
  Measurement measured{{}, kRanks * answer->report.peak_bytes};
  for (const auto& [key, count] : messages)
    measured.heat.push_back({key, updates[names->keys.find(storage::KeyView(key)).value()], count});
  return measured;
}

Heat read_heat(const std::filesystem::path& file) {
  Heat heat;
  deploying::read_rows(io::RowFile(file), "messages", [&](const Properties& cells) {
    const auto count = [&](std::string_view name) {
      return static_cast<std::uint64_t>(deploying::number_cell(cells, {name}, 1e18));
    };
    deploying::required_cell(cells, {"vertex"});
    heat.push_back({cells.at("vertex").to_string(), count("updates"), count("messages")});
  });
  return heat;
}

}  // namespace varve
