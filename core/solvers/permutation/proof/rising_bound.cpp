#include "flowlab/solvers/permutation/proof/rising_bound.hpp"

#include <cmath>
#include <utility>

#include "flowlab/kernels/permutation/shop_times.hpp"
#include "flowlab/solvers/permutation/tuning.hpp"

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

void RisingBound::rise_from(double proved) {
  if (proved <= target_) return;
  target_ = proved;
  rise_ = pass_work_ = previous_work_ = 0;
  tree_->restart(target_);
}

void RisingBound::raise_target() {
  if (rise_ == 0) rise_ = (search_->best_objective() - target_) / tuning::first_rises_to_best;
  if (pass_work_ < tuning::least_pass_growth * previous_work_) rise_ *= tuning::rise_growth;
  if (pass_work_ > tuning::most_pass_growth * previous_work_) rise_ /= 2;
  previous_work_ = std::exchange(pass_work_, 0);
  target_ = std::max(target_ + rise_, target_ * (1 + 1e-9));
  if (whole_) target_ = std::ceil(target_);
  tree_->restart(target_);
}

}  // namespace flowlab::permutation
