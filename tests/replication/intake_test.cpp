// Parcels that are whole as far as any checksum can tell, and wrong all the same.
#include <gtest/gtest.h>

#include "storage/graph/fingerprint.h"
#include "storage/transfer/intake.h"
#include "storage/transfer/parcel.h"
#include "storage/writer.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/database.h"

namespace varve::testing {
namespace {

std::string parcel_of(const Database& database, storage::VersionNumber number) {
  const auto store = detail::folder_of(database)->current();
  const auto [head, root] = storage::pack_version(*store, store->version(number));
  return head + std::string(root ? root->bytes() : "");
}

std::uint64_t take(const Database& database, std::string_view parcel) {
  const std::shared_ptr<const storage::Segment> bytes =
      std::make_shared<storage::Segment>(storage::BigVector<char>(parcel.begin(), parcel.end()));
  return storage::take_in(*detail::folder_of(database), {&bytes, 1});
}

TEST(Intake, AChangedParcelIsRefusedOrMeansTheSame) {
  for (const bool directed : {true, false}) {
    const Scratch scratch;
    Database origin = Database::create(scratch / "origin", {directed});
    RandomEdits random(5, {.vertices = 12, .most_edits = 40});
    const auto history = make_history(origin, random, 4);
    const Database copy = Database::create(scratch / "copy", {directed});
    std::size_t refused = 0;
    for (storage::VersionNumber number = 1; number <= origin.status().versions; ++number) {
      const std::string whole = parcel_of(origin, number);
      for (int round = 0; round < 400 && copy.status().versions < number; ++round) {
        std::string changed = whole;
        if (round % 8 == 0) changed.resize(1 + random.below(whole.size() - 1));
        {
          char& byte = changed[random.below(changed.size())];
          byte = static_cast<char>(byte ^ 1 << random.below(8));
        }
        try {
          take(copy, changed);
        } catch (const Error&) {
          ++refused;
        }
      }
      take(copy, whole);
    }
    EXPECT_GT(refused, 10U);
    EXPECT_EQ(copy.verify().versions, origin.status().versions);
    for (const auto& [id, graph] : history) EXPECT_EQ(Model::of(copy.snapshot(id)), graph);
  }
}

TEST(Intake, RefusesAChangeThatMatchesItsFingerprintButDoesNotFit) {
  using storage::make_ends;
  const std::vector<std::pair<std::string, std::function<void(storage::Changes&)>>> faults = {
      {"does not fit", [](auto& changes) { changes.removed.edges.add(make_ends(1, 0), 0); }},
      {"does not fit", [](auto& changes) { changes.added.edges.add(make_ends(0, 1), 0); }},
      {"does not fit", [](auto& changes) { changes.added.vertices.add(0, 0); }},
      {"without its edges", [](auto& changes) { changes.removed.vertices.add(1, 0); }},
      {"without an end", [](auto& changes) { changes.added.edges.add(make_ends(0, 2), 0); }},
      {"twice", [](auto& changes) {
         changes.added.edges.ends = {make_ends(1, 1), make_ends(1, 1)};
       }}};
  for (int number = 0; const auto& [words, make] : faults) {
    SCOPED_TRACE(number++);
    const Scratch scratch;
    Database origin = Database::create(scratch / "origin");
    Transaction transaction = origin.begin();
    transaction.add_edge("a", "b");
    static_cast<void>(std::move(transaction).commit("First"));
    {
      storage::Writer writer(*detail::folder_of(origin), "");
      writer.names().keys.intern(storage::KeyView::as_text("c"));
      storage::Changes changes;
      make(changes);
      writer.append(std::move(changes), {"Wrong"});
      writer.publish("commit");
    }
    const Database copy = Database::create(scratch / "copy");
    if (words != "twice")
      expect_error(ErrorKind::conflict, "builds", [&] { take(copy, parcel_of(origin, 2)); });
    EXPECT_EQ(take(copy, parcel_of(origin, 1)), 1U);
    expect_error(ErrorKind::corrupt, words, [&] { take(copy, parcel_of(origin, 2)); });
    EXPECT_EQ(copy.verify().versions, 1U);
  }
}

}  // namespace

}  // namespace varve::testing
