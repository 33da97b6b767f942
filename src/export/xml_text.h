#pragma once

#include <string>
#include <string_view>

namespace varve::io {

/// XML has no way to write most control characters, nor U+FFFE and U+FFFF.
bool xml_can_hold(std::string_view text);

/// For an element's text or an attribute's value. Throws for what XML cannot hold.
std::string xml_text(std::string_view text);

}  // namespace varve::io
