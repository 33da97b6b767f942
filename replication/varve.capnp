@0xc4f1a7d25b9e3086;
# What hosts say to each other, after the handshake of net/handshake.h. A version id is 32 bytes, and a
# list of them is one Data.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("varve::wire");

struct Refs {
  directed @0 :Bool;
  headBranch @1 :Text;
  detachedHead @2 :Data;
  branches @3 :List(Ref);
  tags @4 :List(Ref);

  struct Ref {
    name @0 :Text;
    version @1 :Data;
  }
}

struct Lineage {
  version @0 :Data;
  needs @1 :Data;
}

struct Piece {
  parcel @0 :UInt64;  # XXH3 of the whole.
  size @1 :UInt64;
  offset @2 :UInt64;
  bytes @3 :Data;
}

struct Partial {
  parcel @0 :UInt64;
  bytes @1 :UInt64;
}

struct RefMove {
  isTag @0 :Bool;
  name @1 :Text;
  before @2 :Data;
  after @3 :Data;
  refusal @4 :Text;
}

enum Method {
  grid @0;
  hybrid @1;
  ginger @2;
  hotCold @3;
}

struct PartOrder {
  revision @0 :Text;
  anchor @1 :Text;
  method @2 :Method;
  parts @3 :UInt32;
  number @4 :UInt32;
  heldVersion @5 :Data;
  heldAnchor @6 :Data;
  hotParts @7 :UInt32;
  heldCut @8 :UInt64;
}

interface Replica {
  # replication/peer.h has the contracts. The calls of a connection run in order.

  refs @0 (knownDigest :UInt64) -> (digest :UInt64, refs :Refs);  # No refs where the digest is known.
  has @1 (versions :Data) -> (found :List(Bool));
  ancestry @2 (tips :Data, limit :UInt32) -> (versions :List(Lineage));

  order @3 (versions :Data, part :PartOrder, partials :List(Partial)) -> ();
  read @4 () -> (pieces :List(Piece), more :Bool);

  partials @5 () -> (partials :List(Partial));
  write @6 (pieces :List(Piece)) -> ();
  settle @7 () -> (stored :UInt64);
  move @8 (moves :List(RefMove)) -> (moves :List(RefMove));  # In a request, `before` may be left behind.

  versions @9 (range :Text) -> (versions :Data);  # Each as in a parcel.
}

struct Part {
  # One part of a version, or how it differs from the same part of `base`.

  format @0 :UInt32;
  version @1 :Data;
  base @2 :Data;
  anchor @3 :Data;
  method @4 :Method;
  parts @5 :UInt32;
  number @6 :UInt32;
  directed @7 :Bool;

  # The vertices that it mentions, in key order: the integers, then the texts.
  integerKeys @8 :List(Int64);
  textKeys @9 :Strings;
  masters @10 :List(UInt16);

  records @11 :Strings;  # With names spelled out. Row 0 is the empty record, and is left out.
  removed @12 :Facts;
  added @13 :Facts;

  cut @14 :UInt64;  # Tells apart cuts of one anchor that differ by their heat.

  struct Strings {
    ends @0 :List(UInt32);
    bytes @1 :Data;
  }

  struct Facts {
    # Sorted. A list of rows is empty where all would be 0.
    vertices @0 :List(UInt32);  # Only masters.
    vertexRows @1 :List(UInt32);
    sources @2 :List(UInt32);
    targets @3 :List(UInt32);
    edgeRows @4 :List(UInt32);
  }
}
