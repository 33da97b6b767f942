#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "storage/dictionary/key_run.h"
#include "storage/dictionary/key_table.h"

namespace varve::storage {

/// Keys and their ids, as stored runs and then keys that a writer has added in memory. Ids never
/// change. Its const members are thread-safe.
class Dictionary {
 public:
  using Runs = std::vector<std::shared_ptr<const KeyRun>>;

  Dictionary() = default;
  explicit Dictionary(Runs runs);

  std::size_t size() const { return stored_ + added_.size(); }
  KeyView operator[](KeyId id) const;
  /// Only a hint, so any id will do.
  void prefetch(KeyId id) const;
  /// Among the stored keys.
  std::optional<KeyId> find(KeyView key) const;
  /// The same for each, with kNoKey for one that is not there.
  void find_all(std::span<const KeyView> keys, KeyId* ids) const;
  const Runs& runs() const { return runs_; }

  KeyId intern(KeyView key);
  /// As intern() on each, with the stored ones looked up on all threads.
  BigVector<KeyId> intern_all(std::span<const KeyView> keys);

  /// A run that stores the added keys. Each run stays over twice the size of the next, so there are
  /// O(log n) and a key is rewritten as often.
  std::optional<NewRun> run_for_added() const;

 private:
  Runs runs_;
  std::size_t stored_ = 0;
  KeyTable added_;
};

/// A property's name, a label or an edge's type, as its id among the symbols.
using Symbol = KeyId;

/// The two dictionaries of a database.
struct Names {
  Dictionary keys;
  Dictionary symbols;

  /// The stored names, in dictionaries of their own to add to.
  Names extensible() const { return {Dictionary(keys.runs()), Dictionary(symbols.runs())}; }

  std::string_view name(Symbol symbol) const { return symbols[symbol].text(); }
  Symbol intern_name(std::string_view name) { return symbols.intern(KeyView::as_text(name)); }
  std::optional<Symbol> find_name(std::string_view name) const {
    return symbols.find(KeyView::as_text(name));
  }
};

}  // namespace varve::storage
