#include "storage/hybrid/overlay.h"

#include <algorithm>

#include "storage/graph/root_builder.h"

namespace varve::storage {
namespace {

namespace entry = detail::entry;
using detail::Arcs;

/// The words start with zeros. They read as an empty list of holes, and then as a Full entry with
/// no arcs, which stands for the slots that the root lacks.
constexpr std::uint32_t kNoHoles = 0;
constexpr std::uint32_t kEmptyEntry = entry::kHeader;

/// A link this short is cheaper to copy than to follow.
constexpr std::size_t kShortLink = 8;

std::uint32_t narrow(std::size_t number) { return static_cast<std::uint32_t>(number); }

}  // namespace

/// Makes the entries of one step, a vertex at a time.
class Overlay::Builder {
 public:
  Builder(Overlay& overlay, const GraphRecords& records, const EntryPolicy& policy,
          EntryCounts& counts)
      : overlay_(overlay),
        words_(overlay.words_),
        records_(records),
        policy_(policy),
        counts_(counts) {}

  Step build(const Facts& removed, const Facts& added) && {
    for (std::size_t r = 0, a = 0; r < removed.size() || a < added.size();) {
      const Slot v = source_of(std::min(r < removed.size() ? removed.ends[r] : UINT64_MAX,
                                        a < added.size() ? added.ends[a] : UINT64_MAX));
      take_arcs(removed, v, r, removed_);
      take_arcs(added, v, a, added_);
      change(v);
    }
    step_.swaps_.shrink_to_fit();
    return std::move(step_);
  }

 private:
  static void take_arcs(const Facts& facts, Slot v, std::size_t& next, std::vector<Arc>& arcs) {
    arcs.clear();
    for (; next < facts.size() && source_of(facts.ends[next]) == v; ++next) {
      arcs.push_back({target_of(facts.ends[next]), facts.row(next)});
    }
  }

  bool before(Arc a, Arc b) const {
    return a.target != b.target ? a.target < b.target : records_[a.row] < records_[b.row];
  }

  std::uint32_t place_in(Arcs list, Arc arc) const {
    return narrow(first_not(0, list.size, [&](std::size_t i) {
      return before({list.targets[i], list.row(i)}, arc);
    }));
  }

  std::int64_t extra_runs(std::uint32_t at) const {
    if (at <= kEmptyEntry) return 0;
    std::int64_t runs = words_[words_[at + entry::kHoles]];
    for (; at > entry::kShared; at = words_[at + entry::kBelow]) ++runs;
    return runs;
  }

  void change(Slot v) {
    const detail::Adjacency now = overlay_.adjacency();
    entry_ = now.entry_of[v];
    list_count_ = now.chain(v, entry_, lists_);
    std::reverse(lists_.begin(), lists_.begin() + list_count_);
    const std::uint32_t holes_at = words_[entry_ + entry::kHoles];
    const auto old_holes = std::span(words_).subspan(holes_at + 1, words_[holes_at]);
    const std::size_t degree = now.degree(v) - removed_.size() + added_.size();
    if (degree > kMaxDegree) throw_degree_too_high();

    const bool shared = words_[entry_ + entry::kBelow] == entry::kShared;
    const EntryMode mode =
        policy_({narrow(degree), narrow(removed_.size() + added_.size()),
                 narrow(old_holes.size() + removed_.size()), shared, overlay_.root_arcs()});
    find_holes(old_holes);
    if (mode == EntryMode::shared && shared) return log_patch();
    const std::uint32_t made =
        mode == EntryMode::chained ? add_link(narrow(degree)) : add_copy(mode);
    step_.swaps_.push_back({v, made});
    step_.extra_runs_ += extra_runs(made) - extra_runs(entry_);
  }

  /// Where the lists, end to end, hold an arc that has not been removed.
  std::uint32_t find_live(Arc arc, std::span<const std::uint32_t> holes) const {
    std::uint32_t start = 0;
    for (const Arcs& list : std::span(lists_).first(list_count_)) {
      const std::uint32_t at = place_in(list, arc);
      if (at < list.size && !before(arc, {list.targets[at], list.row(at)}) &&
          !std::ranges::binary_search(holes, start + at)) {
        return start + at;
      }
      start += list.size;
    }
    throw damaged("a delta removes an edge that is not there");
  }

  void find_holes(std::span<const std::uint32_t> old_holes) {
    new_holes_.clear();
    for (const Arc arc : removed_) new_holes_.push_back(find_live(arc, old_holes));
    std::ranges::sort(new_holes_);
    holes_.resize(old_holes.size() + new_holes_.size());
    std::ranges::merge(old_holes, new_holes_, holes_.begin());
  }

  void log_patch() {
    const Arcs list = lists_[0];
    for (const std::uint32_t at : holes_)
      step_.log_.push_back({at, {list.targets[at], list.row(at)}});
    for (std::size_t i = 0; i < added_.size(); ++i) {
      const std::uint32_t at = place_in(list, added_[i]);
      const auto gone =
          static_cast<std::size_t>(std::ranges::lower_bound(holes_, at) - holes_.begin());
      step_.log_.push_back({narrow(at - gone + i), added_[i]});
    }
    step_.patches_.push_back({entry_, narrow(holes_.size()), narrow(added_.size())});
    ++counts_.patches;
  }

  /// Merges the added arcs with the live ones of all but the first `kept` lists, into `arcs_`, and
  /// drops the holes that were in those.
  void gather(std::size_t kept) {
    std::uint32_t position = 0;
    for (std::size_t i = 0; i < kept; ++i) position += lists_[i].size;
    const auto first_hole = std::ranges::lower_bound(holes_, position);
    auto hole = first_hole;
    arcs_ = added_;
    for (std::size_t i = kept; i < list_count_; ++i) {
      merged_.clear();
      auto next = arcs_.begin();
      for (std::uint32_t j = 0; j < lists_[i].size; ++j, ++position) {
        if (hole != holes_.end() && *hole == position) {
          ++hole;
          continue;
        }
        const Arc arc{lists_[i].targets[j], lists_[i].row(j)};
        while (next != arcs_.end() && before(*next, arc)) merged_.push_back(*next++);
        merged_.push_back(arc);
      }
      merged_.insert(merged_.end(), next, arcs_.end());
      arcs_.swap(merged_);
    }
    holes_.erase(first_hole, holes_.end());
  }

  std::uint32_t end_of_words() const {
    if (words_.size() > UINT32_MAX) {
      throw Error(ErrorKind::limit, "the delta cache has passed 16 GiB",
                  "give it a smaller budget");
    }
    return narrow(words_.size());
  }

  std::uint32_t add_entry(std::uint32_t degree, std::uint32_t below, std::uint32_t holes) {
    const std::uint32_t at = end_of_words();
    const bool has_rows = std::ranges::any_of(arcs_, &Arc::row);
    words_.insert(words_.end(),
                  {degree, narrow(arcs_.size()) | (has_rows ? entry::kHasRows : 0), below, holes});
    std::ranges::transform(arcs_, std::back_inserter(words_), &Arc::target);
    if (has_rows) std::ranges::transform(arcs_, std::back_inserter(words_), &Arc::row);
    return at;
  }

  std::uint32_t add_copy(EntryMode mode) {
    gather(0);
    if (mode == EntryMode::full) {
      ++counts_.full;
      return add_entry(narrow(arcs_.size()), entry::kFull, kNoHoles);
    }
    ++counts_.shared;
    const std::uint32_t at = end_of_words();
    words_.insert(words_.end(), {narrow(arcs_.size()), narrow(overlay_.shared_.size()),
                                 entry::kShared, kNoHoles});
    overlay_.shared_arcs_.push_back(overlay_.shared_.emplace_back(arcs_).arcs());
    overlay_.other_bytes_ += sizeof(SharedList) + sizeof(Arcs) + arcs_.size() * sizeof(Arc);
    return at;
  }

  /// Leaps over each link that is not much longer than the new one, taking in its arcs. Chains stay
  /// short, and an arc is copied only a few times.
  std::uint32_t add_link(std::uint32_t degree) {
    std::size_t kept = list_count_;
    std::size_t size = added_.size();
    std::uint32_t below = entry_ == 0 ? entry::kOverRoot : entry_;
    while (kept > 1 &&
           (kept == entry::kMaxLists || lists_[kept - 1].size <= std::max(kShortLink, 2 * size))) {
      size += lists_[--kept].size;
      below = words_[below + entry::kBelow];
    }
    ++counts_.chained;
    counts_.leaps += kept < list_count_;
    const std::size_t hole_count = holes_.size();
    gather(kept);

    std::uint32_t holes = words_[entry_ + entry::kHoles];
    if (!removed_.empty() || holes_.size() != hole_count) {
      holes = end_of_words();
      words_.push_back(narrow(holes_.size()));
      words_.insert(words_.end(), holes_.begin(), holes_.end());
    }
    return add_entry(degree, below, holes);
  }

  Overlay& overlay_;
  std::vector<std::uint32_t>& words_;
  const GraphRecords& records_;
  const EntryPolicy& policy_;
  EntryCounts& counts_;
  Step step_;

  // The vertex at hand. Its lists are oldest first, and valid until the words grow.
  std::uint32_t entry_ = 0;
  std::array<Arcs, entry::kMaxLists> lists_ = {};
  std::size_t list_count_ = 0;
  std::vector<Arc> removed_, added_, arcs_, merged_;
  std::vector<std::uint32_t> holes_, new_holes_;
};

Overlay::Overlay(const Root::Csr& root)
    : root_{root.offsets.all(), root.targets.all(), root.rows.all()},
      entry_of_(root.offsets.size() - 1, 0) {
  words_.reserve(root_arcs() / 4);  // Untouched pages cost nothing, while growing would copy.
  words_.resize(kEmptyEntry + entry::kHeader);
}

detail::Adjacency Overlay::adjacency() const {
  return {root_.offsets.data(),
          root_.targets.data(),
          root_.rows.empty() ? nullptr : root_.rows.data(),
          entry_of_.data(),
          words_.data(),
          shared_arcs_.data(),
          narrow(root_.offsets.size() - 1)};
}

void Overlay::add_slot() { entry_of_.push_back(kEmptyEntry); }

Overlay::Step Overlay::prepare(const Facts& removed, const Facts& added,
                               const GraphRecords& records, const EntryPolicy& policy,
                               EntryCounts& counts) {
  Step step = Builder(*this, records, policy, counts).build(removed, added);
  other_bytes_ +=
      bytes_of(step.swaps_).size() + bytes_of(step.patches_).size() + bytes_of(step.log_).size();
  return step;
}

void Overlay::toggle(Step& step, bool forward) {
  for (auto& [slot, other] : step.swaps_) std::swap(entry_of_[slot], other);
  std::span<const PlacedArc> log = step.log_;
  for (const auto& [at, removed_count, added_count] : step.patches_) {
    const auto removed = log.first(removed_count);
    const auto added = log.subspan(removed_count, added_count);
    log = log.subspan(removed_count + added_count);
    const std::uint32_t list = words_[at + entry::kSize];
    shared_[list].patch(forward ? removed : added, forward ? added : removed);
    shared_arcs_[list] = shared_[list].arcs();
    words_[at + entry::kDegree] = shared_arcs_[list].size;
  }
  extra_runs_ += forward ? step.extra_runs_ : -step.extra_runs_;
}

}  // namespace varve::storage
