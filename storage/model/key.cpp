#include "varve/key.h"

#include "storage/util/text.h"

namespace varve {

Key::Key(std::string_view text) {
  if (const auto number = storage::canonical_integer(text)) {
    data_ = *number;
  } else {
    data_ = std::string(text);
  }
}

}  // namespace varve
