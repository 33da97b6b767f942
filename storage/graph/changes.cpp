#include "storage/graph/changes.h"

namespace varve::storage {
void Changes::normalize() {
  cancel(removed.vertices, added.vertices, records);
  cancel(removed.edges, added.edges, records);
}

}  // namespace varve::storage
