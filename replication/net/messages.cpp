#include "replication/net/messages.h"

#include <fmt/format.h>

#include "storage/util/text.h"

namespace varve::replication {
namespace {

constexpr std::string_view kErrorMark = "varve error\n";

capnp::Data::Reader data_of_optional(const std::optional<VersionId>& id) {
  return data_of({id ? &*id : nullptr, id ? 1U : 0U});
}
capnp::Text::Reader text_of(const std::string& text) { return {text.c_str(), text.size()}; }
std::string read_text(capnp::Text::Reader text) { return {text.cStr(), text.size()}; }

void write_refs(const std::map<std::string, VersionId>& refs,
                capnp::List<wire::Refs::Ref>::Builder out) {
  for (unsigned i = 0; const auto& [name, id] : refs) {
    out[i].setName(text_of(name));
    out[i++].setVersion(data_of({&id, 1}));
  }
}

std::map<std::string, VersionId> read_refs(capnp::List<wire::Refs::Ref>::Reader in) {
  std::map<std::string, VersionId> refs;
  for (const auto ref : in) {
    const auto id = read_optional_id(ref.getVersion());
    const std::string name = read_text(ref.getName());
    if (!id || !storage::is_valid_ref_name(name)) throw malformed_message();
    refs.emplace(name, *id);
  }
  return refs;
}

}  // namespace

void write(const Refs& refs, wire::Refs::Builder out) {
  out.setDirected(refs.directed);
  out.setHeadBranch(text_of(refs.head_branch));
  out.setDetachedHead(data_of_optional(refs.detached_head));
  write_refs(refs.branches, out.initBranches(refs.branches.size()));
  write_refs(refs.tags, out.initTags(refs.tags.size()));
}

Refs read(wire::Refs::Reader in) {
  Refs refs{in.getDirected(), read_text(in.getHeadBranch()), read_optional_id(in.getDetachedHead()),
            read_refs(in.getBranches()), read_refs(in.getTags())};
  if (refs.detached_head ? !refs.head_branch.empty()
                         : !storage::is_valid_ref_name(refs.head_branch))
    throw malformed_message();
  return refs;
}

void write(Chunk chunk, capnp::List<wire::Piece>::Builder out) {
  for (unsigned i = 0; const Piece& piece : chunk) {
    auto item = out[i++];
    item.setParcel(piece.parcel);
    item.setSize(piece.size);
    item.setOffset(piece.offset);
    item.setBytes({reinterpret_cast<const kj::byte*>(piece.bytes.data()), piece.bytes.size()});
  }
}

std::vector<Piece> read(capnp::List<wire::Piece>::Reader in) {
  std::vector<Piece> chunk;
  for (const auto item : in) {
    const auto bytes = item.getBytes().asChars();
    chunk.push_back(
        {item.getParcel(), item.getSize(), item.getOffset(), {bytes.begin(), bytes.size()}});
  }
  return chunk;
}

void write(const Partials& partials, capnp::List<wire::Partial>::Builder out) {
  for (unsigned i = 0; const auto& [parcel, bytes] : partials) {
    out[i].setParcel(parcel);
    out[i++].setBytes(bytes);
  }
}

Partials read(capnp::List<wire::Partial>::Reader in) {
  Partials partials;
  for (const auto item : in) partials.emplace(item.getParcel(), item.getBytes());
  return partials;
}

void write(const PartOrder& order, wire::PartOrder::Builder out) {
  out.setRevision(text_of(order.revision));
  out.setAnchor(text_of(order.options.anchor));
  out.setMethod(static_cast<wire::Method>(order.options.method));
  out.setParts(order.options.parts);
  out.setNumber(order.number);
  out.setHotParts(order.options.hot_parts);
  out.setHeldCut(order.held_cut);
  out.setHeldVersion(data_of_optional(order.held_version));
  out.setHeldAnchor(data_of_optional(order.held_anchor));
}

PartOrder read(wire::PartOrder::Reader in) {
  return {read_text(in.getRevision()),
          {in.getParts(), static_cast<PartitionMethod>(in.getMethod()), read_text(in.getAnchor()),
           in.getHotParts()},
          in.getNumber(),
          read_optional_id(in.getHeldVersion()),
          read_optional_id(in.getHeldAnchor()),
          in.getHeldCut()};
}

void write(std::span<const RefUpdate> moves, capnp::List<wire::RefMove>::Builder out) {
  for (unsigned i = 0; const RefUpdate& move : moves) {
    auto item = out[i++];
    item.setIsTag(move.kind == RefUpdate::Kind::tag);
    item.setName(text_of(move.name));
    item.setBefore(data_of_optional(move.before));
    item.setAfter(data_of_optional(move.after));
    item.setRefusal(text_of(move.refusal));
  }
}

std::vector<RefUpdate> read(capnp::List<wire::RefMove>::Reader in) {
  if (in.size() > kMaxPushedRefs) throw malformed_message();
  std::vector<RefUpdate> moves;
  for (const auto item : in) {
    moves.push_back({item.getIsTag() ? RefUpdate::Kind::tag : RefUpdate::Kind::branch,
                     read_text(item.getName()), read_optional_id(item.getBefore()),
                     read_optional_id(item.getAfter()),
                     storage::printable(read_text(item.getRefusal()))});
    if (!storage::is_valid_ref_name(moves.back().name)) throw malformed_message();
  }
  return moves;
}

kj::Exception to_exception(const Error& error) {
  const std::string text =
      fmt::format("{}{}\n{}\n{}", kErrorMark, static_cast<int>(error.kind()),
                  storage::printable(error.what()), storage::printable(error.hint()));
  return {kj::Exception::Type::FAILED, "", 0, kj::heapString(text.c_str())};
}

std::optional<Error> error_in(const kj::Exception& exception, const std::string& host) {
  const std::string_view text = exception.getDescription().cStr();
  const std::size_t mark = text.find(kErrorMark);
  if (mark == std::string_view::npos) return std::nullopt;
  const auto lines = storage::split(text.substr(mark + kErrorMark.size()), '\n');
  const std::int64_t kind = storage::canonical_integer(lines.front()).value_or(-1);
  if (lines.size() != 3 || kind < 0 || kind > static_cast<int>(ErrorKind::denied))
    return std::nullopt;
  return Error(static_cast<ErrorKind>(kind), host + ": " + storage::printable(lines[1]),
               storage::printable(lines[2]));
}

}  // namespace varve::replication
