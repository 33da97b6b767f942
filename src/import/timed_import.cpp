#include "src/import/timed_import.h"

#include <fmt/core.h>

#include "src/import/bind.h"
#include "src/import/record_combiner.h"
#include "src/import/source_marker.h"
#include "src/import/version_maker.h"

namespace varve::importing {
namespace {

using namespace storage;

class TimedImport {
 public:
  TimedImport(Writer& writer, detail::ImportData& data)
      : store_(*writer.store()),
        writer_(writer),
        data_(data),
        options_(data.options),
        head_(writer.tip()),
        before_(load_import_settings(store_, head_).value_or(ImportSettings())),
        settings_(continue_settings()),
        schedule_(make_schedule()),
        maker_(writer, data) {}

  void run() {
    const BigVector<std::uint32_t> order = fresh_rows_by_time();
    count_late(order);
    records_ = bind_to_database(data_, writer_.names(), store_.directed());
    if (repeats() == Repeats::keep)
      keep_all_repeats(data_, records_, writer_.names(),
                       data_.is_streamed ? maker_.base(0) : nullptr);
    const Events past = load_past();
    if (order.empty() && (listing_.fresh.size() == 0 || head_.number == 0)) return;

    Timeline timeline = make_timeline(past, data_.events, order, schedule_);
    data_.events = {};
    Replay replay{timeline, records_, writer_.names(), maker_.base(timeline.events.size()),
                  data_.summary};
    replay_edges(replay, repeats());
    replay_vertices(replay, listing_);
    write_versions(replay, !order.empty());
  }

 private:
  Repeats repeats() const { return static_cast<Repeats>(settings_.repeats); }

  ImportSettings continue_settings() const {
    ImportSettings settings = before_;
    settings.sources.clear();
    const auto repeats = static_cast<std::uint8_t>(
        options_.repeats == Repeats::automatic ? Repeats::last : options_.repeats);
    if (before_.window.empty()) {
      if (!options_.window.empty() && head_.version.edge_count > 0) {
        throw Error(
            ErrorKind::conflict,
            "the branch has edges that came without a window, so it cannot tell when they expire",
            "import with --window into a new database");
      }
      settings.window = options_.window;
      if (!settings.window.empty())
        settings.window_seconds = Span::parse(settings.window, "--window").most_seconds();
      settings.repeats = repeats;
    } else if (!options_.window.empty() &&
               !Span::parse(options_.window, "--window")
                    .same_length(Span::parse(before_.window, "--window"))) {
      throw Error(
          ErrorKind::conflict,
          fmt::format("the branch has a window of {}, not {}", before_.window, options_.window),
          "leave --window out to continue it, or import into a new database");
    } else if (options_.repeats != Repeats::automatic && repeats != before_.repeats) {
      throw Error(ErrorKind::conflict, "the branch's window was started with another --repeats",
                  "leave --repeats out to continue it, or import into a new database");
    }
    return settings;
  }

  Schedule make_schedule() const {
    return {Calendar(options_.time_zone), Span::parse(options_.every, "--every"),
            settings_.window.empty() ? std::nullopt
                                     : std::optional(Span::parse(settings_.window, "--window")),
            earliest_interval_end(store_, head_), before_.through};
  }

  BigVector<std::uint32_t> fresh_rows_by_time() {
    const auto& seconds = data_.events.seconds;
    BigVector<std::uint32_t> order(seconds.size());
    BigVector<std::uint64_t> keys(seconds.size());
    std::size_t count = 0;
    std::optional<SourceMarker> marker;
    if (!data_.is_streamed) marker.emplace(data_);
    for (const Source& source : data_.edge_sources) {
      std::size_t known_end = source.first_row;
      if (marker) {
        const auto [mark, known_rows] = marker->mark(source, before_.sources);
        settings_.sources.push_back(mark);
        known_end += known_rows;
      }
      for (std::size_t i = source.first_row; i < source.first_row + source.row_count; ++i) {
        order[count] = static_cast<std::uint32_t>(i);
        keys[count] = static_cast<std::uint64_t>(seconds[i]) ^ std::uint64_t{1} << 63;
        count += i >= known_end || seconds[i] >= before_.through;
      }
    }
    order.resize(count);
    keys.resize(count);
    data_.summary.already_taken = seconds.size() - count;
    parallel_sort(keys, order);
    if (std::ranges::all_of(data_.nanoseconds, std::logical_not())) return order;

    const auto fraction = [&](std::uint32_t i) { return data_.nanoseconds[i]; };
    for (std::size_t first = 0, last = 0; first < keys.size(); first = last) {
      while (last < keys.size() && keys[last] == keys[first]) ++last;
      const auto same_second = std::span(order).subspan(first, last - first);
      if (!std::ranges::is_sorted(same_second, {}, fraction))
        std::ranges::stable_sort(same_second, {}, fraction);
    }
    return order;
  }

  void count_late(std::span<const std::uint32_t> order) {
    const auto on_time = std::ranges::partition_point(order, [&](std::uint32_t i) {
      return schedule_.calendar.interval_end(data_.events.seconds[i], schedule_.every) <
             schedule_.earliest;
    });
    data_.summary.late = static_cast<std::uint64_t>(on_time - order.begin());
    if (data_.summary.late == 0 || options_.fold_late) return;
    const std::size_t row = *std::min_element(order.begin(), on_time);
    throw Error(
        ErrorKind::conflict,
        fmt::format("{}: the event at {} is late, since the branch already reaches {} ({} in all)",
                    data_.place_of(row), Timestamp{data_.events.seconds[row]}.to_string(),
                    Timestamp{schedule_.earliest}.to_string(),
                    counted(data_.summary.late, "late row")),
        "add --late fold to put such events into the next version, or import all the files "
        "together into a new database");
  }

  /// Fills the listing, and returns the events of the window so far.
  Events load_past() {
    const bool continues = schedule_.window && !before_.window.empty();
    ImportState state = load_import_state(
        store_, head_, continues ? before_.through - before_.window_seconds : INT64_MAX);
    RowCopier copy(state.records, records_);
    copy.replace_all(state.events.edges.rows);
    copy.replace_all(state.vertices.rows);
    listing_.earlier = merge_vertex_rows(state.vertices, records_);
    listing_.fresh = std::move(data_.vertices);
    return std::move(state.events);
  }

  /// Adds the vertices that this import lists with something new.
  void add_listing(ImportState& state) {
    const auto& [earlier, fresh, without_events] = listing_;
    for (std::size_t i = 0; i < fresh.size(); ++i) {
      const auto at = static_cast<std::size_t>(
          std::ranges::lower_bound(earlier.ends, fresh.ends[i]) - earlier.ends.begin());
      const Row known =
          at < earlier.size() && earlier.ends[at] == fresh.ends[i] ? earlier.row(at) : 0;
      const Row merged = merge_rows(records_, known, fresh.row(i));
      if (records_[merged] != records_[known])
        state.vertices.add(fresh.ends[i], state.records.add(records_[fresh.row(i)]));
    }
    settings_.lists_vertices |= state.vertices.size() > 0;
  }

  void write_versions(Replay& replay, bool has_events) {
    const Timeline& timeline = replay.timeline;
    std::vector<Step> changing;
    for (Step step = 1; step <= timeline.steps(); ++step) {
      if (replay.steps[step - 1].size() > 0) changing.push_back(step);
    }
    ImportState state;
    add_listing(state);
    if (changing.empty() && (has_events || state.vertices.size() > 0))
      changing.push_back(timeline.steps());
    if (!has_events) settings_.sources = before_.sources;

    std::size_t event = 0;
    maker_.append_all(replay, changing, [&](std::size_t i) {
      // The last version also takes the state of the intervals after it, which changed nothing.
      const Step covered = i + 1 == changing.size() ? timeline.steps() : changing[i];
      for (;
           timeline.windowed && event < timeline.events.size() && timeline.enter(event) <= covered;
           ++event) {
        if (timeline.enter(event) == 0) continue;
        state.events.add(timeline.events, event,
                         state.records.add(records_[timeline.events.edges.row(event)]));
      }
      if (has_events && i + 1 == changing.size()) settings_.add_positions(data_.positions);
      state.settings = settings_;

      state.settings.through = timeline.times[covered - 1];
      return std::pair(Timestamp{timeline.times[changing[i] - 1]},
                       std::exchange(state, {}).encode());
    });
  }

  const Store& store_;
  Writer& writer_;
  detail::ImportData& data_;
  const ImportOptions& options_;
  const VersionRecord head_;
  const ImportSettings before_;
  ImportSettings settings_;
  const Schedule schedule_;
  VersionMaker maker_;
  RecordList records_;
  VertexListing listing_;
};

}  // namespace

std::int64_t earliest_interval_end(const Store& store, const VersionRecord& head) {
  const Timestamp time = head.number != 0 ? head.version.time : Timestamp{INT64_MIN};
  return std::max(load_import_settings(store, head).value_or(ImportSettings()).through,
                  time.seconds + (time.nanoseconds > 0));
}

void import_timed(Writer& writer, detail::ImportData& data) { TimedImport(writer, data).run(); }

}  // namespace varve::importing
