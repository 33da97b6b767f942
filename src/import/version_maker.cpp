#include "src/import/version_maker.h"

#include <fmt/core.h>

namespace varve::importing {

using namespace storage;

namespace {

std::string default_message(const char* verb, std::span<const Source> sources) {
  const Source& first = sources.front();
  const std::string name =
      first.path == "-" ? first.name : printable(first.path.filename().string());
  if (sources.size() == 1) return fmt::format("{} {}", verb, name);
  return fmt::format("{} {} and {}", verb, name, counted(sources.size() - 1, "more file"));
}

}  // namespace

Changes to_changes(StepFacts facts, const RecordList& records) {
  Changes changes{std::move(facts.removed), std::move(facts.added), {}};
  const auto copy_rows = [&](auto&& copy) {
    for (Facts* list : {&changes.removed.vertices, &changes.removed.edges, &changes.added.vertices,
                        &changes.added.edges}) {
      for (Row& row : list->rows) row = copy(row);
    }
  };
  // Remembering each row's copy takes an array over all rows, which a small step cannot afford.
  if (changes.size() < records.size()) {
    copy_rows([&](Row row) { return changes.records.add(records[row]); });
  } else {
    copy_rows(RowCopier(records, changes.records));
  }
  changes.normalize();
  return changes;
}

CommitInfo VersionMaker::info_for(std::span<const Source> sources) const {
  const WriteOptions& options = data_.options.write;
  return {options.message.empty()
              ? default_message(data_.is_streamed ? "Stream" : "Import", sources)
              : options.message,
          options.author};
}

void VersionMaker::append(Changes changes, std::span<const Source> sources,
                          std::optional<Timestamp> time, std::optional<Blob> state) {
  CommitInfo info = info_for(sources);
  info.time = time;
  info.import_state = std::move(state);
  writer_.append(std::move(changes), info);
  ++data_.summary.versions;
}

void VersionMaker::append_all(Replay& replay, std::span<const Step> steps,
                              FunctionRef<std::pair<Timestamp, Blob>(std::size_t)> date_of) {
  if (steps.empty()) return;
  std::vector<std::size_t> sizes;
  for (const Step step : steps) sizes.push_back(replay.steps[step - 1].size());
  CommitInfo info = info_for(data_.edge_sources);
  writer_.append_all(
      sizes,
      [&](std::size_t i) {
        return to_changes(std::move(replay.steps[steps[i] - 1]), replay.records);
      },
      [&](std::size_t i) { return std::tie(info.time, info.import_state) = date_of(i), info; },
      data_.options.progress);
  data_.summary.versions += steps.size();
}

const LayeredGraph* VersionMaker::base(std::size_t lookups) {
  if (writer_.tip().size() == 0) return nullptr;
  return &base_.emplace(writer_.graph().ready_for(lookups));
}

}  // namespace varve::importing
