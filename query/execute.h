#pragma once

#include "query/statement.h"
#include "storage/folder.h"
#include "varve/history.h"
#include "varve/query.h"
#include "varve/transaction.h"

namespace varve::query {

/// What queries on one database share.
struct Session {
  std::shared_ptr<const storage::Folder> folder;
  GraphPool& pool;
  std::span<const Procedure> procedures = usual_procedures();
};

/// Each is as the member of Database.
QueryResult execute(const Session& session, std::string_view text, const QueryOptions& options);
QueryResult execute(const Session& session, Transaction& transaction, std::string_view text,
                    const QueryOptions& options);
std::uint64_t bisect(const Session& session, std::string_view text, const QueryOptions& options,
                     bool scan, const BisectCallback& on_change);

}  // namespace varve::query
