#include "storage/history/reflog.h"

namespace varve::storage {
namespace {

struct ReflogEnd {
  static constexpr const char* kKey = "reflog";
  static constexpr std::size_t kBlockBytes = 768;

  std::uint64_t blocks = 0;
  std::string newest;

  static ReflogEnd read(const Store& store) {
    const auto bytes = store.catalog().find(Table::meta, kKey);
    if (!bytes) return {};
    ByteReader in(*bytes);
    return {in.number(), std::string(in.text())};
  }
};

std::string encode_move(const RefMove& move) {
  ByteWriter out;
  out.signed_number(move.time.seconds).number(static_cast<std::uint64_t>(move.time.nanoseconds));
  return out.text(move.ref).text(move.action).number(move.from).number(move.to).take();
}

std::vector<RefMove> decode_moves(std::string_view block) {
  std::vector<RefMove> moves;
  for (ByteReader in(block); !in.done();) {
    moves.push_back({{in.signed_number(), static_cast<std::int32_t>(in.number())},
                     std::string(in.text()),
                     std::string(in.text()),
                     in.number(),
                     in.number()});
  }
  return moves;
}

}  // namespace

void read_reflog(const Store& store, FunctionRef<bool(RefMove)> visit) {
  for (auto [blocks, block] = ReflogEnd::read(store);;) {
    for (auto moves = decode_moves(block); !moves.empty(); moves.pop_back()) {
      if (!visit(std::move(moves.back()))) return;
    }
    if (blocks == 0) return;
    block = store.catalog().get(Table::reflog, number_key(--blocks), "a part of the reflog");
  }
}

void append_to_reflog(const Store& store, const std::vector<RefMove>& moves, CatalogBatch& writes) {
  ReflogEnd end = ReflogEnd::read(store);
  for (const RefMove& move : moves) {
    end.newest += encode_move(move);
    if (end.newest.size() >= ReflogEnd::kBlockBytes)
      writes.put(Table::reflog, number_key(end.blocks++), std::exchange(end.newest, {}));
  }
  writes.put(Table::meta, ReflogEnd::kKey, ByteWriter().number(end.blocks).text(end.newest).take());
}

}  // namespace varve::storage
