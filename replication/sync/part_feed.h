#pragma once

#include "replication/partition/part_message.h"
#include "replication/sync/link.h"

namespace varve::replication {

using SharedPart = std::shared_ptr<const PartMessage>;

/// The order, for one who holds this copy, or none.
PartOrder order_beside(PartOrder order, const SharedPart& held);

/// Throws unless the message is what the order asked for.
void check_arrival(const PartMessage& arrived, const PartOrder& order);

struct FedPart {
  SharedPart whole;
  SharedPart difference;  ///< From the copy that was held, if only that travelled.
};

/// Fetches a part into memory.
FedPart feed_part(Link& link, const PartOrder& order, const SharedPart& held);

}  // namespace varve::replication
