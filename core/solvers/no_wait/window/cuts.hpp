#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "flowlab/model/sequence.hpp"

namespace flowlab::no_wait {

/// Subtour cuts. A path enters every set of jobs, if only by starting there, but a walk may circle
/// in one set and never enter another. So a set has a price, which is paid once and earned back as
/// a rebate at each entry. No price is negative, so no path becomes dearer.
class Cuts {
 public:
  /// One bit for each cut.
  using Mask = std::uint64_t;

  explicit Cuts(int jobs) : masks_(jobs) {}

  int size() const { return static_cast<int>(prices_.size()); }
  bool any_priced() const { return !sums_.empty(); }
  const std::vector<double>& prices() const { return prices_; }
  void set_prices(std::vector<double> prices);

  /// What an arc earns. `previous` is -1 at the start.
  double rebate(Job previous, Job next) const { return price_of(masks_[next] & ~mask(previous)); }

  /// The cuts that hold one of these jobs, which are given as bits.
  Mask holding(std::span<const std::uint64_t> jobs) const;

  /// The prices of those of `cuts` that have to be entered after `last`, which is -1 at the start.
  double owed(Mask cuts, Job last) const { return price_of(cuts & ~mask(last)); }
  double owed(Job last) const { return owed(~Mask{0}, last); }

  /// Adds, by cut, one less the walk's entries into it.
  void add_shortfalls(SequenceView walk, std::vector<double>& shortfalls) const;

  /// Drops the cuts that are free, and adds sets that the walks enter too seldom. Returns the work.
  double separate(const std::vector<Sequence>& walks);

 private:
  Mask mask(Job job) const { return job < 0 ? 0 : masks_[job]; }

  double price_of(Mask cuts) const {
    double total = 0;
    for (std::size_t at = 0; at < sums_.size(); at += 256, cuts >>= 8) {
      total += sums_[at + (cuts & 255)];
    }
    return total;
  }

  void add(std::vector<std::uint64_t> members, double price);

  std::vector<double> prices_;
  /// By cut, one bit for each job.
  std::vector<std::vector<std::uint64_t>> members_;
  /// By job, the cuts that hold it.
  std::vector<Mask> masks_;
  /// For each byte of a mask, the sum of the prices for each of its values.
  std::vector<double> sums_;
};

}  // namespace flowlab::no_wait
