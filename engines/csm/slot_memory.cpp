#include "storage/util/big_vector.h"
#include "varve/detail/csm_bits.h"

namespace varve::detail {

void* allocate_slots(std::size_t bytes) { return storage::allocate_big(bytes); }
void free_slots(void* memory, std::size_t bytes) noexcept { storage::free_big(memory, bytes); }

}  // namespace varve::detail
