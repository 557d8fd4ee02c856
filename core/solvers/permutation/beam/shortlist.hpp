#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace flowlab::permutation {

/// A child that may join the beam's next layer.
struct Nominee {
  float rank;
  std::uint32_t parent;
  std::uint32_t job;
  /// A hash of its state. Of nominees that share it, only the best stays.
  std::uint32_t key;

  bool operator<(const Nominee& other) const {
    if (rank != other.rank) return rank < other.rank;
    return parent != other.parent ? parent < other.parent : job < other.job;
  }
};

/// Keeps the best nominees. The outcome does not depend on the order in which they come.
class alignas(64) Shortlist {
 public:
  void clear(std::size_t width);

  /// No nominee above this rank can make the list.
  float threshold() const { return threshold_; }

  void add(const Nominee& nominee) {
    if (!(nominee.rank <= threshold_)) return;
    nominees_.push_back(nominee);
    if (nominees_.size() > 2 * width_) trim();
  }

  void finish();
  /// Once finished, the best first.
  const std::vector<Nominee>& nominees() const { return nominees_; }

 private:
  void drop_duplicates();
  void trim();

  std::size_t width_ = 0;
  float threshold_ = 0;
  std::vector<Nominee> nominees_;
  std::vector<int> index_by_key_;
};

}  // namespace flowlab::permutation
