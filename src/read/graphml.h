#pragma once

#include "src/io/text_decoder.h"
#include "src/read/collector.h"

namespace varve::importing {

/// Streams the file. It expands no entity, and reads nothing else.
void read_graphml(io::TextDecoder& text, RowSink& sink);

}  // namespace varve::importing
