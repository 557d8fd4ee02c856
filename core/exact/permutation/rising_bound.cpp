#include "flowlab/exact/permutation/rising_bound.hpp"

#include <cmath>
#include <utility>

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

RisingBound::RisingBound(Search& search, std::unique_ptr<TreeSearch> tree, double proved)
    : search_(&search),
      tree_(std::move(tree)),
      whole_(std::isfinite(whole_horizon(search.instance()))),
      target_(proved) {}

double RisingBound::run(double nanoseconds) {
  double spent = 0;
  while (spent < nanoseconds && !search_->proved()) {
    if (tree_->exhausted()) raise_target();
    const double work = tree_->run(nanoseconds - spent);
    pass_work_ += work;
    spent += work;
  }
  return spent;
}

/// Aims at passes that each take a few times as long as the one before.
void RisingBound::raise_target() {
  if (rise_ == 0) rise_ = (search_->best_objective() - target_) / 256;
  if (pass_work_ < 2 * previous_work_) rise_ *= 1.5;
  if (pass_work_ > 6 * previous_work_) rise_ /= 2;
  previous_work_ = std::exchange(pass_work_, 0);
  target_ = std::max(target_ + rise_, target_ * (1 + 1e-9));
  if (whole_) target_ = std::ceil(target_);
  tree_->restart(target_);
}

}  // namespace flowlab::permutation
