// The formats in which each line stands alone, and is no row of a table.
#pragma once

#include "src/io/text_decoder.h"
#include "src/read/collector.h"

namespace varve::importing {

void read_matrix_market(io::TextDecoder& text, RowSink& sink);
void read_dimacs(io::TextDecoder& text, RowSink& sink);
void read_adjacency_lists(io::TextDecoder& text, RowSink& sink);
/// NetworkX's edge list, as in: 1 2 {'weight': 3}
void read_dictionary_lines(io::TextDecoder& text, RowSink& sink);

}  // namespace varve::importing
