#pragma once

#include <bit>
#include <cstdint>
#include <utility>

namespace flowlab {

/// O'Neill's PCG32 with distributions that are spelled out, because those of the standard library
/// differ between implementations and a seed must mean the same run everywhere. Plugins include
/// this, so it uses no library.
class Random {
 public:
  /// Streams of one seed are independent: give each individual its own to stay thread-agnostic.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : increment_(stream << 1 | 1), state_(mixed(seed + mixed(stream)) + increment_) {
    next();
  }

  /// Uniform in 0..bound-1, by Lemire's unbiased multiplication.
  int below(int bound) {
    const auto range = static_cast<std::uint32_t>(bound);
    std::uint64_t product = std::uint64_t{next()} * range;
    if (static_cast<std::uint32_t>(product) < range) {
      const std::uint32_t rejected = -range % range;
      while (static_cast<std::uint32_t>(product) < rejected) {
        product = std::uint64_t{next()} * range;
      }
    }
    return static_cast<int>(product >> 32);
  }

  /// Uniform in low..high, both included.
  int between(int low, int high) { return low + below(high - low + 1); }

  /// Uniform in [0, 1).
  double unit() { return next() * 0x1p-32; }

  bool chance(double probability) { return unit() < probability; }

  std::uint64_t next_seed() {
    const std::uint64_t high = next();
    return high << 32 | next();
  }

  template <class Range>
  void shuffle(Range& items) {
    for (int i = static_cast<int>(items.size()) - 1; i > 0; --i) {
      std::swap(items[i], items[below(i + 1)]);
    }
  }

 private:
  /// SplitMix64's finaliser: PCG streams that start from the same state are correlated.
  static std::uint64_t mixed(std::uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
  }

  std::uint32_t next() {
    const std::uint64_t old = state_;
    state_ = old * 6364136223846793005U + increment_;
    return std::rotr(static_cast<std::uint32_t>((old ^ (old >> 18)) >> 27),
                     static_cast<int>(old >> 59));
  }

  std::uint64_t increment_;
  std::uint64_t state_;
};

}  // namespace flowlab
