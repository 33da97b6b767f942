// Activation and messages, by version. Not public.
#pragma once

#include <atomic>
#include <thread>
#include "varve/detail/versioned.h"
#include "varve/gas_program.h"

namespace varve::detail {

template <class Message, bool kMany>
class GasMail {
 public:
  struct Letter {
    bool arrived = false;
    Message message = {};
  };

  explicit GasMail(std::size_t slots) : letters(slots), flags_(slots) {}

  /// Wakes v in some of the versions that have it. Thread-safe. Returns whether it had no mail.
  bool send(Slot v, VersionSet versions, VersionSet present, const Message& message) {
    std::atomic<std::uint8_t>& flags = flags_[v];
    if (std::is_empty_v<Message> && (flags.load(std::memory_order_relaxed) & kWokenInAll) != 0)
      return false;
    std::uint8_t before = 0;
    while (((before = flags.exchange(kLocked, std::memory_order_acquire)) & kLocked) != 0)
      std::this_thread::yield();
    // The program's += may throw, and the other threads must still get through.
    const Unlock unlock{
        flags, static_cast<std::uint8_t>(before | kHasMail |
                                         (!kMany || versions == present ? kWokenInAll : 0))};
    letters.update(v, versions, present, [&](VersionSet, Letter& letter) {
      letter.arrived = true;
      letter.message += message;
    });
    return before == 0;
  }

  /// As an empty message to all its versions. Requires that v has no mail, and none is being sent.
  void wake(Slot v) {
    letters.shared(v).arrived = true;
    flags_[v].store(kHasMail | kWokenInAll, std::memory_order_relaxed);
  }

  bool has_mail(Slot v) const { return flags_[v].load(std::memory_order_relaxed) != 0; }
  bool wakes_all(Slot v) const {
    return (flags_[v].load(std::memory_order_relaxed) & kWokenInAll) != 0;
  }

  void clear(Slot v) {
    letters.reset(v);
    flags_[v].store(0, std::memory_order_relaxed);
  }

  Versioned<Letter, kMany> letters;

 private:
  static constexpr std::uint8_t kHasMail = 1;
  static constexpr std::uint8_t kWokenInAll = 2;
  static constexpr std::uint8_t kLocked = 4;

  struct Unlock {
    std::atomic<std::uint8_t>& flags;
    std::uint8_t value;
    ~Unlock() { flags.store(value, std::memory_order_release); }
  };

  std::vector<std::atomic<std::uint8_t>> flags_;
};

}  // namespace varve::detail
