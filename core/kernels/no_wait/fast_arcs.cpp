#include "flowlab/kernels/no_wait/fast_arcs.hpp"

#include <algorithm>

namespace flowlab {

ArcRows::ArcRows(const ArcCosts& arcs)
    : machines(arcs.instance().machines),
      stride(machines + widest),
      jobs_with_setups(arcs.instance().setups.empty() ? 0 : arcs.jobs()),
      learning(arcs.jobs()),
      tails(arcs.jobs() * stride),
      setup_learning(arcs.jobs() * stride),
      setups(jobs_with_setups * jobs_with_setups * machines + stride) {
  for (int row = 0; row < arcs.jobs(); ++row) {
    learning[row] = arcs.learning()(row, 0);
    std::copy_n(arcs.setup_learning().row(row), machines, &setup_learning[row * stride]);
    for (int k = 0; k < machines; ++k) tails[row * stride + k] = arcs.tail(row, k);
  }
  const std::size_t jobs = jobs_with_setups;
  const std::size_t width = machines;
  for (std::size_t previous = 0; previous < jobs; ++previous) {
    for (std::size_t k = 0; k < width; ++k) {
      const std::uint8_t* from = &arcs.instance().setups.bytes()[(k * jobs + previous) * jobs];
      std::uint8_t* to = &setups[previous * jobs * width + k];
      for (std::size_t next = 0; next < jobs; ++next) to[next * width] = from[next];
    }
  }
}

bool ArcRows::fit(const Instance& instance) {
  return instance.problem.sublots == 1 && instance.problem.learning.machines() == 0 &&
         instance.setups.wide().empty();
}

FastArcs::FastArcs(const Instance& instance)
    : plain_(std::make_shared<ArcCosts>(instance)),
      due_dates_(instance.problem.objective == Objective::due_date_cost),
      jobs_(instance.jobs),
      positions_(plain_->flat() ? 1 : jobs_),
      position_mask_(plain_->flat() ? 0 : -1) {
  if (due_dates_) return;
  if (ArcRows::fit(instance)) lanes_ = std::make_shared<ArcRows>(*plain_);
  for (Job job = 0; job < instance.jobs; ++job) first_gaps_.push_back(plain_->gap(job, job, 0));
  // Fetching from main memory is slower than a vectorised gap, but faster than a scalar one.
  const std::size_t most_remembered = lanes_ ? 300'000 : 4'000'000;
  const std::size_t entries = jobs_ * jobs_ * positions_;
  if (entries <= most_remembered) remembered_.assign(entries, -1.0);
}

}  // namespace flowlab
