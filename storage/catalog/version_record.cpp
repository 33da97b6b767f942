#include "storage/catalog/version_record.h"

// The one-call SHA256() loads OpenSSL's configuration, which takes longer than a commit.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace varve::storage {

namespace {

void write_identity(ByteWriter& out, const Version& version) {
  out.number(version.parents.size());
  for (const VersionId& parent : version.parents) out.raw(parent);
  out.raw(version.time.seconds).raw(version.time.nanoseconds);
  out.text(version.author).text(version.message);
  out.raw(version.fingerprint.low).raw(version.fingerprint.high);
}

}  // namespace

void write_version(ByteWriter& out, const Version& version) {
  write_identity(out.raw(version.id), version);
  out.number(version.vertex_count).number(version.edge_count);
}

Version read_version(ByteReader& in) {
  Version version;
  version.id = in.raw<VersionId>();
  for (auto left = in.number(); left > 0; --left) version.parents.push_back(in.raw<VersionId>());
  version.time = {in.raw<std::int64_t>(), in.raw<std::int32_t>()};
  version.author = in.text();
  version.message = in.text();
  version.fingerprint.low = in.raw<std::uint64_t>();
  version.fingerprint.high = in.raw<std::uint64_t>();
  version.vertex_count = in.number();
  version.edge_count = in.number();
  return version;
}

VersionId compute_id(const Version& version) {
  ByteWriter identity;
  write_identity(identity, version);
  VersionId id;
  SHA256_CTX hash;
  SHA256_Init(&hash);
  SHA256_Update(&hash, identity.bytes().data(), identity.bytes().size());
  SHA256_Final(id.bytes.data(), &hash);
  return id;
}

std::vector<VersionNumber> VersionRecord::nearest_ancestors() const {
  std::vector<VersionNumber> ancestors = parents;
  std::erase(ancestors, 0);
  ancestors.insert(ancestors.end(), bridges.begin(), bridges.end());
  return ancestors;
}

std::string VersionRecord::encode() const {
  ByteWriter out;
  write_version(out.number(number), version);
  for (const VersionNumber parent : parents) out.number(parent);
  out.number(bridges.size());
  for (const VersionNumber bridge : bridges) out.number(bridge);
  out.number(dated)
      .number(base)
      .number(depth)
      .number(floor)
      .number(straight_from)
      .number(leap)
      .number(churn);
  delta.write(out);
  span.write(out);
  root.write(out.number(span_base));
  out.number(root_version).number(root_churn).number(root_size);
  import_state.write(out);
  return out.number(import_before).number(import_version).take();
}

VersionId VersionRecord::id_in(std::string_view bytes) {
  ByteReader in(bytes);
  in.number();
  return in.raw<VersionId>();
}

VersionRecord VersionRecord::decode(std::string_view bytes) {
  ByteReader in(bytes);
  VersionRecord record;
  record.number = in.number();
  record.version = read_version(in);
  record.parents.resize(record.version.parents.size());
  for (VersionNumber& parent : record.parents) parent = in.number();
  for (auto left = in.number(); left > 0; --left) record.bridges.push_back(in.number());
  record.dated = in.number() != 0;
  record.base = in.number();
  record.depth = in.number();
  record.floor = in.number();
  record.straight_from = in.number();
  record.leap = in.number();
  record.churn = in.number();
  record.delta = BlobRef::read(in);
  record.span = BlobRef::read(in);
  record.span_base = in.number();
  record.root = BlobRef::read(in);
  record.root_version = in.number();
  record.root_churn = in.number();
  record.root_size = in.number();
  record.import_state = BlobRef::read(in);
  record.import_before = in.number();
  record.import_version = in.number();
  return record;
}

}  // namespace varve::storage
