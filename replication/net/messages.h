// Between the types of peer.h and those of the schema. Reading throws Error or kj::Exception for
// what is malformed, and what it returns may point into the message.
#pragma once

#include "replication/peer.h"
#include "replication/varve.capnp.h"
#include "replication/wire_ids.h"

namespace varve::replication {

void write(const Refs& refs, wire::Refs::Builder out);
Refs read(wire::Refs::Reader in);

void write(Chunk chunk, capnp::List<wire::Piece>::Builder out);
std::vector<Piece> read(capnp::List<wire::Piece>::Reader in);

void write(const Partials& partials, capnp::List<wire::Partial>::Builder out);
Partials read(capnp::List<wire::Partial>::Reader in);

void write(const PartOrder& order, wire::PartOrder::Builder out);
PartOrder read(wire::PartOrder::Reader in);

void write(std::span<const RefUpdate> moves, capnp::List<wire::RefMove>::Builder out);
std::vector<RefUpdate> read(capnp::List<wire::RefMove>::Reader in);

/// An Error crosses as the description of a kj::Exception.
kj::Exception to_exception(const Error& error);
std::optional<Error> error_in(const kj::Exception& exception, const std::string& host);

}  // namespace varve::replication
