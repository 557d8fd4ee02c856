#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace flowlab {

/// Positions by run id, in one flat table. With millions of runs, the cache misses of
/// std::unordered_map were a third of the time to read a results file.
class RunIndex {
 public:
  std::optional<std::size_t> find(std::uint64_t id) const {
    const Slot& slot = slots_[slot_for(id)];
    return slot.position == vacant ? std::nullopt : std::optional(slot.position);
  }

  /// Returns the position that the id had already, or else `position`.
  std::size_t insert(std::uint64_t id, std::size_t position) {
    reserve(size_ + 1);
    Slot& slot = slots_[slot_for(id)];
    if (slot.position == vacant) {
      slot = {id, position};
      ++size_;
    }
    return slot.position;
  }

  void reserve(std::size_t runs) {
    if (2 * runs <= slots_.size()) return;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(std::bit_ceil(2 * runs)))) {
      if (slot.position != vacant) slots_[slot_for(slot.id)] = slot;
    }
  }

  /// Starts to fetch what a later call for this id will need.
  void prefetch(std::uint64_t id) const { __builtin_prefetch(&slots_[home(id)]); }

 private:
  static constexpr std::size_t vacant = SIZE_MAX;
  struct Slot {
    std::uint64_t id = 0;
    std::size_t position = vacant;
  };

  /// Ids are hashes already, but those of one shard have their low bits in common.
  std::size_t home(std::uint64_t id) const { return std::rotl(id, 32) & (slots_.size() - 1); }

  std::size_t slot_for(std::uint64_t id) const {
    std::size_t at = home(id);
    while (slots_[at].position != vacant && slots_[at].id != id)
      at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t size_ = 0;
};

}  // namespace flowlab
