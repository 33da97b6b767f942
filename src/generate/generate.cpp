#include "src/generate/generate.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <unordered_set>

#include "src/generate/shapes.h"
#include "storage/graph/record.h"
#include "storage/model/iso_time.h"
#include "storage/util/parallel.h"
#include "storage/util/report_progress.h"
#include "storage/writer.h"

namespace varve::generating {
namespace {

using namespace storage;

constexpr std::int64_t kFirstDay = 946'684'800;  // 2000-01-01
constexpr std::uint64_t kMaxVersions = 2'000'000;
constexpr std::uint64_t kHistoryStream = UINT64_MAX - 1;
constexpr Row kHeaviest = 255;
/// A small or full graph may have no edge left to add.
constexpr int kDrawsPerEdge = 200;

void check(const GenerateOptions& options) {
  const auto refuse = [](const std::string& what, const char* hint) {
    throw Error(ErrorKind::invalid_argument, what + " is out of range", hint);
  };
  if (options.scale < 1 || options.scale > 30)
    refuse(fmt::format("the scale {}", options.scale), "give one from 1 to 30");
  if (options.versions < 1 || options.versions > kMaxVersions) {
    refuse(fmt::format("the number of versions, {},", options.versions),
           "give one from 1 to 2,000,000");
  }
  if (!(options.change >= 0 && options.change <= 1)) {
    refuse(fmt::format("the change of {}%", options.change * 100), "give one from 0% to 100%");
  }
  const std::uint64_t bytes_per_vertex = options.shape == GenerateOptions::Shape::grid ? 200 : 600;
  const std::uint64_t needed = bytes_per_vertex << options.scale;
  if (needed > static_cast<std::uint64_t>(::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGE_SIZE))) {
    throw Error(ErrorKind::limit,
                fmt::format("scale {} needs about {} GiB, more memory than this machine has",
                            options.scale, needed >> 30),
                "choose a smaller scale");
  }
}

/// The edges of the newest version, to test and to pick from.
class LiveEdges {
 public:
  explicit LiveEdges(BigVector<Ends> first) : first_(first), all_(std::move(first)) {}

  std::size_t size() const { return all_.size(); }
  bool contains(Ends edge) const {
    return std::ranges::binary_search(first_, edge) != toggled_.contains(edge);
  }

  void add(Ends edge) {
    all_.push_back(edge);
    toggle(edge);
  }

  Ends remove_any(Random& random) {
    std::swap(all_[random.below(all_.size())], all_.back());
    const Ends edge = all_.back();
    all_.pop_back();
    toggle(edge);
    return edge;
  }

 private:
  void toggle(Ends edge) {
    if (toggled_.erase(edge) == 0) toggled_.insert(edge);
  }

  BigVector<Ends> first_;
  BigVector<Ends> all_;
  std::unordered_set<Ends> toggled_;
};

class Generator {
 public:
  Generator(const Folder& folder, const GenerateOptions& options)
      : options_(options),
        shape_(Shape::of(options, folder.current()->directed())),
        writer_(folder, "") {
    if (writer_.store()->inventory().next_version != 1) {
      throw Error(ErrorKind::already_exists, "the database has versions already",
                  "generate into a new one");
    }
    for (Row weight = 1; options.weights && weight <= kHeaviest; ++weight) {
      weights_.add(encode_edge({}, {{"weight", weight}}, writer_.names()));
    }
  }

  void run() {
    Changes first;
    for (std::int64_t key = 0; key < std::int64_t{1} << options_.scale; ++key) {
      first.added.vertices.add(writer_.names().keys.intern(KeyView(key)), 0);
    }
    first.added.edges.ends = shape_->first_edges();
    LiveEdges live(options_.versions > 1 ? first.added.edges.ends : BigVector<Ends>());
    const auto share = std::llround(options_.change * static_cast<double>(live.size()));
    const auto per_version =
        static_cast<std::uint64_t>(std::max<long long>(share, options_.change > 0));
    commit(std::move(first));
    while (writer_.tip().depth < options_.versions) commit(change(live, per_version));
    report_progress(options_.progress, {"Generating", options_.versions, options_.versions});
    writer_.publish("generate");
  }

 private:
  Changes change(LiveEdges& live, std::uint64_t count) {
    Changes changes;
    const std::uint64_t removals = (changed_ + count) / 4 - changed_ / 4;
    changed_ += count;
    auto& removed = changes.removed.edges.ends;
    while (removed.size() < removals && live.size() > 0)
      removed.push_back(live.remove_any(random_));
    std::ranges::sort(removed);
    auto& added = changes.added.edges.ends;
    for (int misses = 0; added.size() < count - removals && misses < kDrawsPerEdge; ++misses) {
      const Ends edge = shape_->draw(random_);
      if (source_of(edge) == target_of(edge) || live.contains(edge) ||
          std::ranges::binary_search(removed, edge))
        continue;
      live.add(edge);
      added.push_back(edge);
      misses = 0;
    }
    return changes;
  }

  /// An edge's weight follows from its ends, so a removal need not look it up.
  void commit(Changes changes) {
    const std::uint64_t index = writer_.tip().depth;
    report_progress(options_.progress, {"Generating", index, options_.versions});
    if (options_.weights) {
      changes.records = weights_;
      for (Facts* edges : {&changes.removed.edges, &changes.added.edges}) {
        edges->rows.resize(edges->size());
        parallel_each(edges->size(), [&](std::size_t i) {
          edges->rows[i] =
              1 + static_cast<Row>(Random(~options_.seed, edges->ends[i]).below(kHeaviest));
        });
      }
    }
    changes.normalize();
    const Timestamp day{kFirstDay + static_cast<std::int64_t>(index) * kSecondsPerDay};
    writer_.append(std::move(changes),
                   {fmt::format("Generated version {}", index + 1), "varve", day});
  }

  const GenerateOptions& options_;
  std::unique_ptr<Shape> shape_;
  Writer writer_;
  RecordList weights_;  ///< Row n has the weight n.
  Random random_{options_.seed, kHistoryStream};
  std::uint64_t changed_ = 0;
};

}  // namespace

void generate(const Folder& folder, const GenerateOptions& options) {
  check(options);
  Generator(folder, options).run();
}

}  // namespace varve::generating
