#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace flowlab {

/// Sequence-dependent setup times, laid out [machine][previous job][next job]. The diagonal is
/// the setup of the first job of all. Kept in bytes for as long as that is exact.
class SetupTimes {
 public:
  /// No setups.
  SetupTimes() = default;

  /// All zero. Throws InputError past limits::setup_entries.
  SetupTimes(int jobs, int machines);

  bool empty() const { return bytes_.empty() && wide_.empty(); }
  std::size_t size() const { return bytes_.size() + wide_.size(); }

  /// Zero when there are no setups.
  double operator()(int machine, int previous, int next) const {
    if (!bytes_.empty()) return bytes_[index(machine, previous, next)];
    return wide_.empty() ? 0.0 : wide_[index(machine, previous, next)];
  }

  void set(int machine, int previous, int next, double time) {
    if (wide_.empty() && time >= 0 && time <= 255 && time == static_cast<std::uint8_t>(time)) {
      bytes_[index(machine, previous, next)] = static_cast<std::uint8_t>(time);
    } else {
      if (wide_.empty()) widen();
      wide_[index(machine, previous, next)] = time;
    }
  }

  /// For kernels: the storage. At most one of the two is not empty.
  const std::vector<std::uint8_t>& bytes() const { return bytes_; }
  const std::vector<double>& wide() const { return wide_; }

  double largest() const;

 private:
  std::size_t index(int machine, int previous, int next) const {
    return (machine * jobs_ + previous) * jobs_ + next;
  }
  void widen();

  std::size_t jobs_ = 0;
  std::vector<std::uint8_t> bytes_;
  std::vector<double> wide_;
};

}  // namespace flowlab
