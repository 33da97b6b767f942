#include "src/generate/shapes.h"

#include <numeric>

#include "storage/util/parallel.h"

namespace varve::generating {
namespace {

using namespace storage;

constexpr std::uint64_t kShuffleStream = UINT64_MAX;

bool is_loop(Ends edge) { return source_of(edge) == target_of(edge); }

void sort_distinct(BigVector<Ends>& edges) {
  std::erase_if(edges, is_loop);
  parallel_sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

class Kronecker final : public Shape {
 public:
  Kronecker(const GenerateOptions& options, bool directed)
      : scale_(options.scale),
        seed_(options.seed),
        directed_(directed),
        shuffled_(std::size_t{1} << scale_) {
    std::iota(shuffled_.begin(), shuffled_.end(), 0);
    Random random(seed_, kShuffleStream);
    for (std::size_t i = shuffled_.size(); i > 1; --i)
      std::swap(shuffled_[i - 1], shuffled_[random.below(i)]);
  }

  BigVector<Ends> first_edges() const override {
    BigVector<Ends> edges(shuffled_.size() * 16);
    parallel_each(edges.size(), [&](std::size_t i) {
      Random random(seed_, i);
      edges[i] = draw(random);
    });
    sort_distinct(edges);
    return edges;
  }

  Ends draw(Random& random) const override {
    KeyId source = 0;
    KeyId target = 0;
    for (unsigned bit = 0; bit < scale_; ++bit) {
      // Graph500's quadrants have the chances 57%, 19%, 19% and 5%.
      const std::uint64_t percent = random.below(100);
      const KeyId quadrant = KeyId{percent >= 57} + KeyId{percent >= 76} + KeyId{percent >= 95};
      source = source << 1 | quadrant >> 1;
      target = target << 1 | (quadrant & 1);
    }
    return edge_ends(shuffled_[source], shuffled_[target], directed_);
  }

 private:
  unsigned scale_;
  std::uint64_t seed_;
  bool directed_;
  BigVector<KeyId> shuffled_;
};

class Grid final : public Shape {
 public:
  Grid(const GenerateOptions& options, bool directed)
      : width_(KeyId{1} << (options.scale + 1) / 2),
        size_(KeyId{1} << options.scale),
        seed_(options.seed),
        directed_(directed) {}

  BigVector<Ends> first_edges() const override {
    BigVector<Ends> edges;
    Random random(seed_, 0);
    for (std::uint64_t place = 0; place < places(); ++place) {
      if (random.below(10) != 0) edges.push_back(edge_at(place));
    }
    sort_distinct(edges);
    return edges;
  }

  Ends draw(Random& random) const override { return edge_at(random.below(places())); }

 private:
  /// From each vertex to the right and down, and where directed the two ways back.
  std::uint64_t places() const { return std::uint64_t{size_} * (directed_ ? 4 : 2); }

  Ends edge_at(std::uint64_t place) const {
    const auto v = static_cast<KeyId>(place % size_);
    const std::uint64_t way = place / size_;
    const KeyId u = way % 2 == 0 ? v + 1 : v + width_;
    if (u >= size_ || (way % 2 == 0 && u % width_ == 0)) return make_ends(v, v);
    return way < 2 ? make_ends(v, u) : make_ends(u, v);
  }

  KeyId width_;
  KeyId size_;
  std::uint64_t seed_;
  bool directed_;
};

}  // namespace

std::unique_ptr<Shape> Shape::of(const GenerateOptions& options, bool directed) {
  if (options.shape == GenerateOptions::Shape::grid)
    return std::make_unique<Grid>(options, directed);
  return std::make_unique<Kronecker>(options, directed);
}

}  // namespace varve::generating
