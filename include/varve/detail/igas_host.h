// Where the library and the templates of an incremental program meet. Not public.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "varve/igas_program.h"
#include "varve/version.h"

namespace varve::detail {

class IgasHost : public igas::Graph {
 public:
  virtual Slot slot_count() const = 0;
  virtual std::span<const Slot> slots_by_key() const = 0;
  /// Calls `body(from, to)` on blocks of [0, count), on all threads.
  virtual void parallel_blocks(std::size_t count,
                               const std::function<void(std::size_t, std::size_t)>& body) const = 0;
};

/// A program and its states.
class IgasGuest {
 public:
  virtual ~IgasGuest() = default;
  virtual std::string weight() const = 0;
  virtual void start(const IgasHost& graph, igas::Inconsistent& list) = 0;
  virtual void find_inconsistent(const igas::Batch& batch, igas::Inconsistent& list) = 0;
  virtual bool worth_repairing(const igas::Batch& batch, const igas::Inconsistent& list) = 0;
  virtual void update(std::span<const igas::Node> frontier, igas::Inconsistent& list) = 0;
  virtual void merge() = 0;
  virtual void deliver(const Version& version) = 0;
};

}  // namespace varve::detail
