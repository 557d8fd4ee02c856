#include "flowlab/solvers/permutation/beam/shortlist.hpp"

#include <algorithm>
#include <bit>

namespace flowlab::permutation {

void Shortlist::clear(std::size_t width) {
  width_ = width;
  threshold_ = std::numeric_limits<float>::max();
  nominees_.clear();
}

void Shortlist::finish() {
  trim();
  std::sort(nominees_.begin(), nominees_.end());
}

void Shortlist::drop_duplicates() {
  index_by_key_.assign(std::bit_ceil(3 * nominees_.size()), -1);
  const std::size_t mask = index_by_key_.size() - 1;
  int kept = 0;
  for (const Nominee nominee : nominees_) {
    std::size_t slot = nominee.key & mask;
    while (index_by_key_[slot] >= 0 && nominees_[index_by_key_[slot]].key != nominee.key) {
      slot = (slot + 1) & mask;
    }
    int& index = index_by_key_[slot];
    if (index < 0) {
      index = kept++;
      nominees_[index] = nominee;
    } else if (nominee < nominees_[index]) {
      nominees_[index] = nominee;
    }
  }
  nominees_.resize(kept);
}

void Shortlist::trim() {
  drop_duplicates();
  if (nominees_.size() <= width_) return;
  std::nth_element(nominees_.begin(), nominees_.begin() + (width_ - 1), nominees_.end());
  nominees_.resize(width_);
  threshold_ = std::min(threshold_, nominees_.back().rank);
}

}  // namespace flowlab::permutation
