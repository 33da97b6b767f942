// A parcel is one version in a form that any database can take in: it names other versions by id,
// and brings the keys and symbols that it uses. docs/storage.md has the layout.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "storage/history/import_state.h"
#include "storage/store.h"

namespace varve::storage {

/// Bytes to send: the head, and then any root, straight from its mapping.
struct PackedParcel {
  std::string head;
  std::optional<Blob> root = {};
};

PackedParcel pack_version(const Store& store, const VersionRecord& record);

/// The versions that must be stored before this one.
std::vector<VersionNumber> needs_of(const VersionRecord& record);

/// A parcel that was read, in its own numbering. Its parts are well formed; whether they agree with
/// each other and with any database is not checked.
struct Parcel {
  /// Throws Error where the bytes are no parcel.
  explicit Parcel(std::shared_ptr<const Segment> its_bytes);

  std::shared_ptr<const Segment> bytes;
  Version version;
  bool dated = false;
  std::optional<VersionId> base;
  std::vector<VersionId> bridges;
  std::optional<VersionId> import_before;
  std::optional<VersionId> import_version;
  /// The sender's, where it has dropped a parent.
  std::optional<Timestamp> cut;

  BigVector<KeyView> keys;  ///< With a root, they start with those of its slots.
  Names symbols;
  /// From the base. A version without one has a root instead.
  Changes changes;
  std::optional<Blob> root;
  std::optional<ImportState> import_state;
};

}  // namespace varve::storage
