// The other databases that this one knows by name.
#pragma once

#include <map>
#include <string>

#include "storage/folder.h"

namespace varve::storage {

std::string remote_key(std::string_view name);

/// Addresses by name.
std::map<std::string, std::string> list_remotes(const Store& store);

/// Adds a remote, or gives it another address.
void set_remote(const Folder& folder, std::string_view name, std::string_view address);
/// Its remote refs go too.
void remove_remote(const Folder& folder, std::string_view name);

}  // namespace varve::storage
