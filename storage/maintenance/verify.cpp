#include "storage/maintenance/verify.h"

#include <fmt/core.h>

#include <algorithm>

#include "storage/graph/element.h"
#include "storage/graph/fingerprint.h"
#include "storage/history/import_state.h"
#include "storage/history/lines.h"
#include "storage/history/refs.h"
#include "storage/maintenance/fit.h"
#include "storage/maintenance/layout_checks.h"
#include "storage/util/report_progress.h"

namespace varve::storage {
namespace {

std::uint64_t digest_of(const BigVector<Posting>& postings) {
  std::uint64_t sum = 0;
  for (const Posting posting : postings) sum += mix64(posting);
  return sum;
}

class Verifier {
 public:
  // In this order, each covers what the one before it names.
  explicit Verifier(const Store& store)
      : store_(store),
        index_(store.index()),
        end_(store.inventory().next_version),
        names_(store.names()) {}

  VerifySummary run(const ProgressCallback& progress) {
    check_layout(names_->keys);
    check_layout(names_->symbols);
    for (VersionNumber number = 1; number < end_; ++number) {
      report_progress(progress, {"Verifying", number - 1, end_ - 1});
      const VersionRecord version = store_.version(number);
      try {
        check_version(version, number);
      } catch (const Error& error) {
        throw Error(error.kind(),
                    fmt::format("{} (at version {})", error.what(), short_id(version.version.id)),
                    error.hint());
      }
    }
    check_index();
    check_refs();
    return {end_ - 1, check_segments(progress)};
  }

 private:
  void check_version(const VersionRecord& version, VersionNumber number) {
    require_sound(version.number == number && compute_id(version.version) == version.version.id &&
                      store_.find_version(version.version.id) == number,
                  "its id does not match its record");
    check_parents(version);
    const VersionRecord base = store_.version(version.base);
    check_line(version, base);
    if (version.base != 0) check_delta(version, base);
    if (version.span) {
      const VersionRecord start = store_.version(version.span_base);
      require_sound(start.number != 0 &&
                        ancestor_at_depth(store_, version, start.depth).number == start.number,
                    "its span starts off its line");
      check_change(start, version, Delta(store_.blob(version.span)));
    }
    if (version.root_version == number) {
      const auto root = store_.root(version);
      check_layout(*root);
      Changes graph;
      root->append_to(graph);
      check_totals(store_.version(0), version, graph);
    }
    if (version.import_state) load_own_import_state(store_, version);
    for (const VersionNumber holder : {version.import_before, version.import_version})
      require_sound(holder == 0 || store_.version(holder).import_state.size > 0,
                    "its import state is missing");
  }

  void check_parents(const VersionRecord& version) const {
    for (const VersionNumber ancestor : version.nearest_ancestors())
      require_sound(ancestor < version.number, "it comes before an ancestor");
    for (std::size_t i = 0; i < version.parents.size(); ++i) {
      if (version.parents[i] == 0) {
        require_sound(store_.cut().has_value(), "a parent is missing");
        continue;
      }
      const Version parent = store_.version(version.parents[i]).version;
      require_sound(parent.id == version.version.parents[i] && parent.time <= version.version.time,
                    "a parent is not the one that it names");
    }
  }

  void check_line(const VersionRecord& version, const VersionRecord& base) const {
    const bool starts = version.parents.empty() || version.follows_cut();
    require_sound(base.number < version.number && (starts || base.number == version.parents[0]) &&
                      version.floor == (starts ? version.number : base.floor) &&
                      version.straight_from == straight_after(base, version.number) &&
                      version.depth == base.depth + 1 && version.leap == leap_after(store_, base) &&
                      version.churn > base.churn,
                  "its place on its line is wrong");
    require_sound(
        version.root_version == version.number || (base.number != 0 && version.root == base.root &&
                                                   version.root_version == base.root_version),
        "its root is not on its line");
  }

  void check_totals(const VersionRecord& from, const VersionRecord& to,
                    const Changes& changes) const {
    const ChangeHasher hasher(*names_, store_.directed(), changes.size());
    storage::check_totals(hasher.effect_of(changes).after(from.version), to.version);
  }

  Changes check_change(const VersionRecord& from, const VersionRecord& to,
                       const Delta& delta) const {
    check_layout(delta);
    Changes changes;
    delta.append_to(changes);
    check_totals(from, to, changes);
    return changes;
  }

  void check_delta(const VersionRecord& version, const VersionRecord& base) {
    const auto delta = store_.delta(version);
    const Changes changes = check_change(base, version, *delta);
    check_fit(changes, store_.graph(base));
    if (version.number >= index_.first_unindexed) return;
    BigVector<Posting> postings;
    add_postings(touched_vertices(*delta), version.number, postings);
    postings_digest_ += digest_of(postings);
  }

  void check_index() const {
    std::uint64_t digest = 0;
    for (const auto& run : index_.runs) {
      BigVector<Posting> postings;
      run->append_to(postings);
      require_sound(std::ranges::is_sorted(postings), "the history index is out of order");
      digest += digest_of(postings);
    }
    require_sound(digest == postings_digest_, "the history index does not match the versions");
  }

  void check_refs() const {
    std::vector<VersionNumber> named = all_ref_tips(store_);
    read_reflog(store_, [&](const RefMove& move) {
      named.insert(named.end(), {move.from, move.to});
      return true;
    });
    require_sound(std::ranges::max(named) < store_.inventory().next_version,
                  "a ref names a version that is missing");
  }

  /// Returns their size.
  std::uint64_t check_segments(const ProgressCallback& progress) const {
    std::uint64_t bytes = 0;
    std::vector<SegmentId> files;
    store_.catalog().read([&](const Catalog::Reader& reader) {
      reader.scan(Table::log, "", [&](std::string_view key, std::string_view value) {
        if (!is_segment_key(key)) return;
        const auto record = SegmentRecord::decode(value);
        bytes += record.size;
        if (!record.inline_bytes) files.push_back(key_number(key));
      });
    });
    for (std::size_t i = 0; i < files.size(); ++i) {
      report_progress(progress, {"Checking files", i, files.size()});
      try {
        const auto segment = store_.segment(files[i]);
        segment->check(segment->data(), segment->size());
      } catch (const Error&) {
        // A writer may have merged a run away meanwhile.
        if (store_.catalog().find(Table::log, number_key(files[i]))) throw;
      }
    }
    return bytes;
  }

  const Store& store_;
  HistoryIndex index_;
  VersionNumber end_;
  std::shared_ptr<const Names> names_;
  std::uint64_t postings_digest_ = 0;
};

}  // namespace

VerifySummary verify(const Store& store, const ProgressCallback& progress) {
  store.catalog().verify();
  return Verifier(store).run(progress);
}

}  // namespace varve::storage
