#include <algorithm>
#include <limits>
#include <vector>

#include "flowlab/algorithms/constructive/window.hpp"

namespace flowlab {
namespace {

/// The bound fills the rest of the window with a job that needs no setup and has, on each machine,
/// the least time of any waiting job.
class PermutationWindow final : public Window {
 public:
  explicit PermutationWindow(const Instance& instance)
      : instance_(&instance),
        learning_(instance.problem.learning, positions(instance), instance.machines),
        setup_learning_(instance.problem.setup_learning, positions(instance), instance.machines) {}

  void open(SequenceView placed, SequenceView waiting, int width) override {
    waiting_ = waiting;
    Front front{std::vector<double>(instance_->machines)};
    for (const Job job : placed) append(front, job);
    front.flowtime = 0;
    fronts_.assign(width + 1, front);
    length_ = front.jobs + width;
    least_.assign(instance_->machines, std::numeric_limits<double>::infinity());
    for (const Job job : waiting) {
      for (int k = 0; k < instance_->machines; ++k) {
        least_[k] = std::min(least_[k], instance_->time(job, k));
      }
    }
  }

  void bound_each(int depth, std::span<double> bounds) override {
    const bool flowtime = instance_->problem.objective == Objective::flowtime;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      trial_ = fronts_[depth];
      append(trial_, waiting_[i]);
      while (trial_.jobs < length_) advance(trial_, least_.data(), [](int /*k*/) { return 0.0; });
      bounds[i] = flowtime ? trial_.flowtime : trial_.free.back();
    }
  }

  void fill(int depth, Job job) override {
    fronts_[depth + 1] = fronts_[depth];
    append(fronts_[depth + 1], job);
  }

 private:
  /// All that later jobs need to know of the earlier ones.
  struct Front {
    std::vector<double> free;
    double flowtime = 0;
    int jobs = 0;
    Job last = 0;
  };

  static int positions(const Instance& instance) {
    return instance.jobs * instance.problem.sublots;
  }

  void append(Front& front, Job job) const {
    const Job previous = front.jobs == 0 ? job : front.last;
    advance(front, &instance_->processing[static_cast<std::size_t>(job) * instance_->machines],
            [&](int k) { return instance_->setups(k, previous, job); });
    front.last = job;
  }

  template <class Setup>
  void advance(Front& front, const double* times, const Setup& setup) const {
    const Problem& problem = instance_->problem;
    const double share = 1.0 / problem.sublots;
    for (int sublot = 0; sublot < problem.sublots; ++sublot) {
      const int position = front.jobs * problem.sublots + sublot;
      const bool has_setup = sublot == 0 || problem.setup_every_sublot;
      double arrival = 0;
      for (int k = 0; k < instance_->machines; ++k) {
        const double ready =
            front.free[k] + (has_setup ? setup(k) * setup_learning_(position, k) : 0);
        arrival = std::max(ready, arrival) + times[k] * share * learning_(position, k);
        front.free[k] = arrival;
      }
    }
    front.flowtime += front.free.back();
    ++front.jobs;
  }

  const Instance* instance_;
  FactorTable learning_;
  FactorTable setup_learning_;
  SequenceView waiting_;
  int length_ = 0;
  std::vector<double> least_;
  /// By depth.
  std::vector<Front> fronts_;
  Front trial_;
};

}  // namespace

std::unique_ptr<Window> make_permutation_window(const Instance& instance) {
  return std::make_unique<PermutationWindow>(instance);
}

}  // namespace flowlab
