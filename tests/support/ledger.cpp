#include "tests/support/ledger.h"

#include <stdexcept>

namespace varve::testing {
namespace {

constexpr std::uint32_t kAccounts = 20;

void add_to(Transaction& transaction, const Key& key, const char* property, std::int64_t amount) {
  const std::int64_t held = transaction.vertex(key)->properties.at(property).integer();
  transaction.add_vertex(key, {}, {{property, held + amount}});
}

}  // namespace

Database create_ledger(const std::filesystem::path& folder) {
  Database database = Database::create(folder);
  Transaction transaction = database.begin();
  transaction.add_vertex("bank", {}, {{"payments", 0}});
  for (std::uint32_t account = 0; account < kAccounts; ++account)
    transaction.add_vertex(account, {}, {{"balance", 0}});
  std::move(transaction).commit("Open");
  return database;
}

Version pay(Database& database, std::mt19937& random) {
  for (;;) try {
      Transaction transaction = database.begin();
      const EdgeId payment{random() % kAccounts, random() % kAccounts, "PAYS",
                           transaction.vertex("bank")->properties.at("payments").to_string()};
      add_to(transaction, payment.source, "balance", -7);
      add_to(transaction, payment.target, "balance", 7);
      add_to(transaction, "bank", "payments", 1);
      transaction.add_edge(payment);
      if (random() % 6 == 0) transaction.add_vertex(payment.key + std::string(40'000, 'k'));
      if (random() % 6 == 0)
        transaction.add_vertex("bank", {}, {{"memo", payment.key + std::string(40'000, 'm')}});
      return std::move(transaction).commit("Pay").version();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::conflict) throw;
    }
}

std::int64_t audit(const Snapshot& snapshot) {
  std::int64_t edges = 0;
  for (std::uint32_t account = 0; account < kAccounts; ++account) {
    const auto paid = std::ssize(snapshot.edges(account, Direction::out));
    const auto received = std::ssize(snapshot.edges(account, Direction::in));
    if (snapshot.vertex(account)->properties.at("balance") != Value(7 * (received - paid)))
      throw std::logic_error("a balance is wrong");
    edges += paid;
  }
  if (snapshot.vertex("bank")->properties.at("payments") != Value(edges))
    throw std::logic_error("the count of payments is wrong");
  return edges;
}

}  // namespace varve::testing
