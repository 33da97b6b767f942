#include "src/stream/stream.h"

#include <deque>
#include <set>

#include <fmt/format.h>

#include "engines/live_run.h"
#include "src/import/importer.h"
#include "src/import/timed_import.h"
#include "src/io/text_chunks.h"
#include "src/read/file_reader.h"

#include "src/read/options.h"
#include "src/stream/batch_reader.h"
#include "storage/history/lines.h"
#include "storage/history/refs.h"
#include "storage/util/require.h"
#include "storage/util/text.h"

namespace varve::streaming {
namespace {

using namespace storage;
using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

constexpr milliseconds kLongestWait(20);
/// An interval that stays open past this is committed in parts.
constexpr std::size_t kMostHeldBytes = std::size_t{256} << 20;
constexpr std::uint64_t kRowsForLayout = 5000;
constexpr std::size_t kMostNotes = 100;

ImportOptions checked_rows(const StreamOptions& options) {
  ImportOptions rows = options.rows;
  require_usage(rows.files.size() == 1, "a stream reads one file of edges",
                "name one, or - for standard input");
  require_usage(!rows.replace, "a stream cannot take --replace",
                "load snapshots with 'varve import'");
  require_usage(options.batch > 0 && options.interval.count() > 0,
                "a stream's batch and interval must be above 0",
                "leave them out for 100,000 rows or a second");
  importing::check_options(rows);
  rows.progress = {};
  return rows;
}

std::vector<FilePosition> positions_at(const Store& store, const VersionRecord& version) {
  return load_import_settings(store, version).value_or(ImportSettings()).positions;
}

void add_counts(ImportSummary& total, const ImportSummary& more) {
  for (const auto count :
       {&ImportSummary::rows, &ImportSummary::repeats, &ImportSummary::parallel_edges,
        &ImportSummary::late, &ImportSummary::absent_removals, &ImportSummary::versions}) {
    total.*count += more.*count;
  }
}

class Streamer {
 public:
  Streamer(const Folder& folder, const StreamOptions& options)
      : folder_(folder),
        options_(options),
        rows_(checked_rows(options)),
        name_(io::input_name(rows_.files.front())),
        wanted_(options.batch) {
    for (const StreamRun& run : options.runs) runs_.emplace_back(run.algorithm, run.options);
    const auto store = folder.current();
    rows_.write.branch = branch_to_write(*store, rows_.write.branch);
    positions_ = positions_at(*store, head(*store));
    queue_.emplace(rows_.files.front(), rows_.encoding, options.follow,
                   options.restart ? std::vector<FilePosition>() : positions_);
    stored_ = queue_->resumed_from();
    if (stored_)
      note(fmt::format("{}: going on after line {}, which the branch has", name_,
                       grouped(stored_->lines)));
  }

  StreamSummary run() {
    const BigMemoryReuse reuse;
    for (bool stops = false; !stops && !queue_->input().has_ended();) {
      stops = options_.should_stop && options_.should_stop();
      // What a pipe holds is lost unless it is read now.
      if (!stops || !queue_->input().is_file()) read(stops ? milliseconds(0) : time_to_wait());
      while (!stops && is_due()) {
        commit(false);
        stops = options_.should_stop && options_.should_stop();
      }
    }
    commit_the_rest();
    if (!queue_->rest().empty())
      note(fmt::format("{}, line {}: it has no end yet, and was not taken", name_,
                       queue_->next_line()));
    report({});
    const Version last = head(*folder_.current()).version;
    summary_.total.vertices = last.vertex_count;
    summary_.total.edges = last.edge_count;
    for (const engines::LiveRun& run : runs_) summary_.runs.push_back(run.stats());
    return summary_;
  }

 private:
  bool is_timed() const { return !rows_.time_column.empty(); }

  VersionRecord head(const Store& store) const {
    return store.version(find_ref(store, RefKind::branch, rows_.write.branch).value_or(0));
  }

  milliseconds time_to_wait() const {
    if (!waiting_since_) return kLongestWait;
    return std::clamp(
        options_.interval - std::chrono::floor<milliseconds>(Clock::now() - *waiting_since_),
        milliseconds(0), kLongestWait);
  }

  void read(milliseconds wait) {
    const std::size_t before = queue_->rows().size();
    try {
      if (!queue_->read(wait) && queue_->input().is_file() && !queue_->input().has_ended() &&
          !waiting_since_) {
        note(name_ + ": waiting for it to grow; stop with Ctrl-C, or add --no-follow");
        report({});
      }
    } catch (const Error&) {
      commit_the_rest();
      throw;
    }
    if (queue_->input().transcoder().guessed())
      note(name_ + ": it is not UTF-8, so it was read as Windows-1252; --encoding overrides that");
    if (!waiting_since_ && queue_->rows().size() > (has_tried_ ? before : 0))
      waiting_since_ = Clock::now();
    if (queue_->rest().size() < io::TextChunks::kMaxRowBytes) return;
    commit_the_rest();
    throw importing::row_too_long(name_, queue_->next_line());
  }

  bool is_due() {
    const bool has_waited = waiting_since_ && time_to_wait().count() == 0;
    if (!reader_) {
      const std::uint64_t enough = std::min(wanted_, kRowsForLayout);
      if (!queue_->resumed_from() && !has_waited && queue_->count_up_to(enough) < enough)
        return false;
      reader_ = BatchReader::open(*queue_, rows_, false);
      if (!reader_) return has_tried_ = true, waiting_since_.reset(), false;
    }
    return queue_->count_up_to(wanted_) == wanted_ || has_waited;
  }

  void commit_the_rest() {
    if (!reader_) reader_ = BatchReader::open(*queue_, rows_, true);
    while (reader_ && !queue_->rows().empty()) commit(true);
  }

  /// With times, it leaves the rows of an interval that is still open, unless it takes `all`.
  void commit(bool all) {
    queue_->count_up_to(options_.batch);
    const std::int64_t earliest =
        is_timed() ? importing::earliest_interval_end(*folder_.current(), head(*folder_.current()))
                   : 0;
    BatchReader::Batch batch = reader_->read(
        *queue_, is_timed() ? queue_->rows().size() : queue_->counted_length(), earliest);
    if (is_timed() && !all && !batch.fault && batch.length < kMostHeldBytes) {
      const std::size_t closed = reader_->closed_length(batch, *queue_);
      // Trying again only once the rows held have doubled keeps the work linear.
      const std::uint64_t held = batch.data->events.size();
      if (closed != batch.length) batch = reader_->read(*queue_, closed, earliest);
      wanted_ = std::max(options_.batch, 2 * (held - batch.data->events.size()) +
                                             (closed == 0 ? queue_->count_up_to(wanted_) : 0));
    }
    write(batch);
    has_tried_ = is_timed();
    waiting_since_ =
        is_timed() || queue_->rows().empty() ? std::nullopt : std::optional(Clock::now());
    if (batch.fault) throw Error(*batch.fault);
  }

  /// Another stream of the same file, or a reset, would have rows applied twice or never.
  void check_position(const std::vector<FilePosition>& now) const {
    const auto of_file = [path = importing::path_hash(rows_.files.front())](
                             std::vector<FilePosition> positions) {
      std::erase_if(positions, [&](const FilePosition& position) { return position.path != path; });
      return positions;
    };
    if (stored_ ? std::ranges::count(now, *stored_) > 0 : of_file(now) == of_file(positions_))
      return;
    throw Error(ErrorKind::conflict,
                fmt::format("another writer has changed how far the branch is in {}", name_),
                "keep one stream to a file, and run it again to go on from the branch's place");
  }

  void write(const BatchReader::Batch& batch) {
    detail::ImportData& data = *batch.data;
    const FilePosition position = reader_->accept(batch, *queue_);
    if (data.events.size() + data.own_vertices.size() == 0)
      return report({.skipped = std::move(data.summary.skipped)});
    std::optional<Writer> writer(std::in_place, folder_, rows_.write.branch);
    const auto store = writer->store();
    const VersionNumber before = writer->tip().number;
    if (queue_->input().is_file()) {
      check_position(positions_at(*store, writer->tip()));
      data.positions = {position};
    }
    importing::append_import(*writer, data);
    const VersionNumber tip = writer->tip().number;
    writer->publish("stream");
    writer.reset();
    stored_ = position;

    for (const VersionNumber number :
         runs_.empty() ? std::vector<VersionNumber>() : line_between(*store, before, tip)) {
      for (std::size_t i = 0; i < runs_.size(); ++i)
        runs_[i].advance(store, store->version(number), options_.runs[i].on_result);
    }
    for (std::string& text : std::exchange(data.summary.notes, {})) note(std::move(text));
    report(std::move(data.summary));
  }

  void note(std::string text) {
    if (said_.size() < kMostNotes && said_.insert(text).second) notes_.push_back(std::move(text));
  }

  void report(ImportSummary batch) {
    batch.notes = std::exchange(notes_, {});
    add_counts(summary_.total, batch);
    summary_.skipped_rows += batch.skipped.size();
    if (options_.on_batch && batch.versions + batch.notes.size() + batch.skipped.size() > 0)
      options_.on_batch(batch);
  }

  const Folder& folder_;
  const StreamOptions& options_;
  ImportOptions rows_;
  std::string name_;
  std::deque<engines::LiveRun> runs_;
  std::optional<RowQueue> queue_;
  std::unique_ptr<BatchReader> reader_;
  std::vector<FilePosition> positions_;  ///< The branch's, at the start.
  std::optional<FilePosition> stored_;   ///< This file's, as the branch should have it.
  std::uint64_t wanted_;
  std::optional<Clock::time_point> waiting_since_;
  bool has_tried_ = false;  ///< The rows that wait gave no version, so only more can.
  std::set<std::string> said_;
  std::vector<std::string> notes_;
  StreamSummary summary_;
};

}  // namespace

StreamSummary stream(const Folder& folder, const StreamOptions& options) {
  return Streamer(folder, options).run();
}

}  // namespace varve::streaming
