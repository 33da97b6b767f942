#pragma once

#include <memory>
#include <set>

#include "replication/partition/part_message.h"
#include "varve/detail/csm_host.h"

namespace varve::engines {

/// A part's message, with what the engine needs beside it. Slots put hubs first.
class PartGraph final : public detail::Fragment {
 public:
  using Message = std::shared_ptr<const replication::PartMessage>;

  /// `ordinal` is the version's place in the run. `last` is the same part at the version before, or
  /// null; and `difference` leads here from that, or is null. Empty `types` mean all.
  PartGraph(Message whole, const Version& version, std::uint64_t ordinal,
            const std::vector<std::string>& types, const PartGraph* last, Message difference);

  const Message& message() const { return message_; }
  storage::KeyView key_view(detail::Slot v) const { return message_->key(places_[v]); }
  void drop_arcs() { arcs_ = {}; }

  /// Three steps, with an exchange between them, after which masters and mirrors know each other,
  /// and masters their degrees.
  void introduce_mirrors(std::vector<std::string>& post) const;
  void meet_mirrors(std::string_view introductions, std::vector<std::string>& post);
  void meet_masters(std::string_view answers);

  Key key(detail::Slot v) const override { return key_view(v).to_key(); }
  Vertex vertex(detail::Slot v, std::size_t version, detail::VersionSet& alike) const override;
  std::vector<std::uint64_t> degrees(detail::Slot v, Direction direction) const override;

  std::uint64_t id(detail::Slot v) const override;
  detail::CsmArcs build_arcs(std::size_t way, bool by_number) override;
  std::vector<Link> links() const override;
  void for_each_edge_row(
      const std::function<void(std::uint32_t, const gas::EdgeView&)>& visit) const override;
  bool only_grew(
      const std::function<bool(const gas::EdgeView&, const gas::EdgeView&)>& covers) const override;

 private:
  struct Csr {
    storage::BigVector<std::uint64_t> offsets;
    storage::BigVector<detail::Slot> targets;
    storage::BigVector<std::uint32_t> edges;
  };

  template <class Visit>
  void for_each_link(const Visit& visit) const;
  bool counts(const gas::EdgeView& edge) const {
    return types_.empty() || types_.contains(edge.type);
  }
  void number_slots();
  /// Searches on from `place`, which is where the last key was, unless this one is lower.
  detail::Slot find(storage::KeyView key, std::size_t& place) const;

  Message message_;
  Message difference_;
  std::uint64_t ordinal_;
  std::set<std::string> types_;
  std::vector<bool> row_counts_;
  storage::BigVector<detail::Slot> slots_;                    ///< By place in the message.
  storage::BigVector<std::uint32_t> places_;                  ///< By slot.
  storage::BigVector<std::array<std::uint32_t, 2>> degrees_;  ///< By place: out, and in.
  std::array<Csr, 2> arcs_;
};

}  // namespace varve::engines
