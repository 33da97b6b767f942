#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "src/io/text_decoder.h"

namespace varve::io {

/// An element's start. Names come without their namespace.
struct XmlTag {
  std::string_view name;
  std::string_view space;
  std::uint64_t line;
  const char** attributes;

  std::optional<std::string_view> find(std::string_view attribute,
                                       std::string_view in_space = {}) const;
  std::string text(std::string_view attribute) const {
    return std::string(find(attribute).value_or(""));
  }
};

/// Its members may throw.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void open(const XmlTag& tag) = 0;
  virtual void take_text(std::string_view text) = 0;
  virtual void close() = 0;
};

/// Refuses declarations of entities, elements over 256 deep, and a tag or text over 64 MiB.
void read_xml(TextDecoder& text, XmlHandler& handler, const std::function<void()>& on_progress);

}  // namespace varve::io
