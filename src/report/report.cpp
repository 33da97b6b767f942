#include <fmt/format.h>

#include "src/report/followed_vertex.h"
#include "src/report/page_text.h"
#include "src/report/run_series.h"
#include "src/report/version_graph.h"
#include "storage/folder.h"
#include "storage/history/revisions.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"
#include "varve/report.h"

namespace varve {
namespace {

using namespace reporting;

constexpr std::size_t kMostOnTimeline = 10'000;
constexpr std::size_t kMostDetailed = 2'500;
constexpr std::size_t kMostLines = 12;

class ReportMaker {
 public:
  ReportMaker(const Database& database, const ReportOptions& options)
      : database_(database), options_(options), store_(detail::folder_of(database)->current()) {}

  Report make() {
    const std::string range = choose_versions();
    for (const Key& key : options_.vertices) followed_.emplace_back(*store_, key);
    add_timeline();
    Cell::List runs;
    for (const ReportRun& run : options_.runs)
      runs.emplace_back(run_series(database_, run, range, timeline_, options_.progress, notes_));
    Cell::List followed;
    for (const FollowedVertex& vertex : followed_) followed.emplace_back(vertex.data(notes_));
    Cell::List graph = add_graph();
    const Cell data = Cell::Map{{"title", title()},
                                {"directed", store_->directed()},
                                {"onTimeline", timeline_.size()},
                                {"inRange", all_.size()},
                                {"versions", std::move(rows_)},
                                {"texts", std::move(texts_)},
                                {"details", std::move(details_)},
                                {"runs", std::move(runs)},
                                {"followed", std::move(followed)},
                                {"graph", std::move(graph)},
                                {"notes", Value::List(notes_.begin(), notes_.end())}};
    std::string html(kPageStart);
    // Without a "<", no text can end the script that holds it.
    for (const char c : data.to_json()) c == '<' ? html += "\\u003c" : html += c;
    return {html += kPageEnd, std::move(notes_)};
  }

 private:
  std::string title() const {
    if (!options_.title.empty()) return storage::printable(options_.title);
    const auto folder = std::filesystem::weakly_canonical(detail::folder_of(database_)->path());
    return storage::printable(
        (folder.filename() == ".varve" ? folder.parent_path() : folder).filename().string());
  }

  /// Returns a range of just those, which no later commit changes.
  std::string choose_versions() {
    const std::string range =
        storage::is_range(options_.range) ? options_.range : "::" + options_.range;
    for (const storage::VersionNumber number : storage::resolve_range(*store_, range))
      all_.push_back(store_->version(number).version);
    if (all_.empty())
      throw Error(ErrorKind::not_found, storage::in_quotes(range) + " holds no version",
                  "name a range such as ::HEAD");
    const auto positions = spread(all_.size(), kMostOnTimeline);
    for (const std::size_t i : positions) timeline_.push_back(all_[i]);
    if (timeline_.size() < all_.size())
      notes_.push_back(
          fmt::format("the timeline has an even sample of {} of the {} versions, each with its "
                      "changes since the one shown before",
                      storage::grouped(timeline_.size()), storage::grouped(all_.size())));
    return list_of(all_, positions);
  }

  storage::VersionRecord record_of(const Version& version) const {
    return store_->version(store_->find_version(version.id).value());
  }

  /// From the empty graph, where the parent was dropped.
  VersionChange own_change(const Version& version) const {
    const storage::VersionRecord record = record_of(version);
    return {*store_, store_->version(record.parents.empty() ? 0 : record.parents[0]), record};
  }

  void add_timeline() {
    const std::size_t count = timeline_.size();
    const std::size_t stretch = (count + kMostDetailed - 1) / kMostDetailed;
    const std::size_t most_edges = std::clamp<std::size_t>(60'000 * stretch / count, 24, 60);
    if (stretch > 1)
      notes_.push_back(
          fmt::format("the largest changes and the drawings are of a sample: the version that "
                      "changed most among each {}",
                      stretch));
    std::optional<VersionChange> largest;
    for (std::size_t i = 0, at = 0; i < count; ++i) {
      storage::report_progress(options_.progress, {"Comparing versions", i, count});
      VersionChange change =
          i > 0 && count < all_.size()
              ? VersionChange(*store_, record_of(timeline_[i - 1]), record_of(timeline_[i]))
              : own_change(timeline_[i]);
      add_row(change);
      for (FollowedVertex& vertex : followed_) vertex.advance(change);
      if (!largest || change.edges().size() >= largest->edges().size()) {
        largest.emplace(std::move(change));
        at = i;
      }
      if ((i + 1) % stretch != 0 && i + 1 < count) continue;
      details_[std::to_string(at)] = largest->details(most_edges);
      largest.reset();
    }
  }

  std::size_t text_number(const std::string& text) {
    const auto [known, is_new] = text_numbers_.try_emplace(
        shortened(text, timeline_.size() > 1000 ? 200 : 2000), texts_.size());
    if (is_new) texts_.emplace_back(known->first);
    return known->second;
  }

  void add_row(const VersionChange& change) {
    const Version& version = change.version().version;
    row_numbers_.try_emplace(version.id, rows_.size());
    Value::List row = {storage::short_id(version.id),
                       version.time.to_string(),
                       text_number(version.author),
                       text_number(version.message),
                       change.before() == 0,
                       version.vertex_count,
                       version.edge_count};
    std::ranges::move(change.counts(), std::back_inserter(row));
    rows_.emplace_back(std::move(row));
  }

  /// Those of its versions that are not on the timeline get rows after it.
  Cell::List add_graph() {
    Cell::List nodes;
    for (const auto& [version, branches, tags, parents] : version_graph(database_, all_, notes_)) {
      storage::report_progress(options_.progress, {"Drawing branches", nodes.size()});
      if (!row_numbers_.contains(version.id)) {
        const VersionChange change = own_change(version);
        details_[std::to_string(rows_.size())] = change.details(40);
        add_row(change);
      }
      Cell::List links;
      for (const auto& [node, between] : parents) links.emplace_back(Value::List{node, between});
      nodes.emplace_back(Cell::Map{{"version", row_numbers_.at(version.id)},
                                   {"isMerge", version.parents.size() > 1},
                                   {"branches", Value::List(branches.begin(), branches.end())},
                                   {"tags", Value::List(tags.begin(), tags.end())},
                                   {"parents", std::move(links)}});
    }
    return nodes;
  }

  const Database& database_;
  const ReportOptions& options_;
  std::shared_ptr<const storage::Store> store_;
  std::vector<Version> all_;
  std::vector<Version> timeline_;
  std::vector<FollowedVertex> followed_;
  std::vector<std::string> notes_;
  Cell::List rows_;
  std::map<VersionId, std::size_t> row_numbers_;
  Value::List texts_;
  std::map<std::string, std::size_t> text_numbers_;
  Cell::Map details_;
};

}  // namespace

Report report(const Database& database, const ReportOptions& options) {
  const auto has_too_many = [](const ReportRun& run) {
    return std::max(run.top, run.vertices.size()) > kMostLines;
  };
  if (options.vertices.size() > kMostLines || options.runs.size() > kMostLines ||
      std::ranges::any_of(options.runs, has_too_many))
    throw Error(ErrorKind::limit,
                "a report has up to 12 runs, 12 lines for each, and 12 vertices to follow",
                "ask for fewer, or make several");
  return ReportMaker(database, options).make();
}

}  // namespace varve
