// Each part matches its own edges in Pregel's four phases. Sync settles a vertex that several have
// matched, and the losers' partners are revoked. All vertices rank pairs alike, so the best new
// pair of a round wins at both its ends and is never revoked: that is why the run ends.
#include "engines/csm/programs/built_in.h"
#include "storage/util/hash.h"
#include "varve/detail/csm_gas.h"

namespace varve::engines {
namespace {

constexpr std::uint64_t kNobody = UINT64_MAX;

/// The best of the vertices that one has been offered.
struct Suitor {
  std::array<std::uint64_t, 3> rank = {kNobody, kNobody, kNobody};
  std::uint64_t id = kNobody;

  static Suitor of(std::uint64_t suitor, std::uint64_t wooed) {
    const auto [low, high] = std::minmax(suitor, wooed);
    return {{storage::mix64(storage::mix64(low) + high), low, high}, suitor};
  }
};

/// A message within a part, or what a replica says in sync.
struct Word {
  Suitor suitor = {};
  bool revokes = false;

  Word& operator+=(const Word& other) {
    if (other.suitor.rank < suitor.rank) suitor = other.suitor;
    revokes |= other.revokes;
    return *this;
  }
};

struct Partner {
  std::uint64_t id = 0;
  std::uint64_t partner = kNobody;
  std::uint64_t dropped = kNobody;  ///< The partner in this part that the last merge overruled.
  std::uint64_t granted = kNobody;
  std::uint8_t phase = 0;
  bool is_left = false;

  bool is_local = false;   ///< It was matched in this part.
  bool is_unsent = false;  ///< The other replicas have not heard of that.
  bool was_revoked = false;

  bool is_free() const { return partner == kNobody; }
};

struct Matches : csm::Program<Partner, Word, csm::None, Word> {
  enum Phase : unsigned { kRequest, kGrant, kAccept, kConfirm };

  std::optional<std::string> left_label;

  Partner init(const csm::VertexView& vertex) const {
    const Key key = vertex.key();
    return {.id = vertex.id(),
            .is_left = left_label ? vertex.labels().contains(*left_label)
                                  : key.is_integer() && key.integer() % 2 == 0};
  }

  bool starts_active(const Partner& own) const { return own.is_left; }

  csm::Next apply(Partner& own, const Input& input) const {
    own.phase = static_cast<std::uint8_t>(input.context.phase);
    const std::uint64_t suitor = input.message.suitor.id;
    if (own.phase == kRequest) {
      if (input.message.revokes) {
        own.was_revoked |= !own.is_unsent;
        own.partner = kNobody;
        own.is_local = own.is_unsent = false;
      }
      return {.scatter = own.is_free(), .updated = input.message.revokes};
    }
    // A left vertex that is woken without a grant asks again in the next cycle.
    if (suitor == kNobody) return {.again = own.is_free()};
    if (own.phase == kGrant) {
      own.granted = suitor;
      return {.scatter = true};
    }
    own.partner = suitor;
    own.is_local = own.is_unsent = true;
    return {.scatter = own.phase == kAccept, .updated = true};
  }

  std::optional<Word> scatter(const Partner& own, csm::None /*edge*/, const Partner& other) const {
    if (own.is_left == other.is_left || !other.is_free()) return std::nullopt;
    const Word offer{Suitor::of(own.id, other.id)};
    if (own.phase == kAccept) return other.id == own.partner ? std::optional(offer) : std::nullopt;
    return (own.phase == kRequest ? own.is_left : other.id == own.granted) ? offer : Word();
  }

  Word sync_switch(Partner& own) const {
    return {std::exchange(own.is_unsent, false) ? Suitor::of(own.partner, own.id) : Suitor(),
            std::exchange(own.was_revoked, false)};
  }

  csm::Next merge_apply(Partner& own, const Word& settled, const csm::Context& /*context*/) const {
    const std::uint64_t winner = settled.suitor.id;
    // A match that was made during the round outlasts the news of an older one's end.
    if (winner == kNobody && (!settled.revokes || own.is_unsent)) return {};
    own.is_unsent = false;
    if (winner == own.partner) return {};
    own.dropped = std::exchange(own.is_local, false) ? own.partner : kNobody;
    own.partner = winner;
    return {.scatter = own.dropped != kNobody, .again = own.is_free()};
  }

  std::optional<Word> merge_scatter(const Partner& own, csm::None /*edge*/,
                                    const Partner& other) const {
    return other.id == own.dropped && other.partner == own.id ? std::optional(Word{.revokes = true})
                                                              : std::nullopt;
  }

  /// The two of a pair give the same.
  Value value(const Partner& own, const csm::Context& /*context*/) const {
    return own.is_free() ? Value()
                         : Value(static_cast<std::int64_t>(std::min(own.id, own.partner)));
  }
};

}  // namespace

std::unique_ptr<detail::CsmRunner> runner_of(const Matching& settings) {
  return detail::make_runner(
      Matches{{.scatter_edges = Direction::both, .phases = 4}, settings.left_label});
}

}  // namespace varve::engines
