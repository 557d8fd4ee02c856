// The permutation shop's kernels, NEH and proofs.

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "flowlab/instances/builtin.hpp"
#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/kernels/permutation/block_lanes.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

/// Taillard's insertion scan as one would write it without vectors.
class ScalarScan {
 public:
  explicit ScalarScan(const Instance& instance)
      : machines_(instance.machines),
        times_(instance.processing.begin(), instance.processing.end()),
        tails_(times_.size() + machines_),
        head_(machines_) {}

  int best_makespan(SequenceView order, Job job) {
    const int m = machines_;
    const int count = static_cast<int>(order.size());
    std::fill_n(&tails_[count * m], m, 0);
    for (int i = count - 1; i >= 0; --i) {
      const int* work = &times_[order[i] * m];
      int* tail = &tails_[i * m];
      for (int k = m - 1, rest = 0; k >= 0; --k)
        tail[k] = rest = std::max(rest, tail[k + m]) + work[k];
    }
    std::ranges::fill(head_, 0);
    const int* own = &times_[job * m];
    int best = std::numeric_limits<int>::max();
    for (int i = 0; i <= count; ++i) {
      const int* work = i < count ? &times_[order[i] * m] : own;
      int makespan = 0;
      for (int k = 0, inserted = 0, end = 0; k < m; ++k) {
        inserted = std::max(inserted, head_[k]) + own[k];
        makespan = std::max(makespan, inserted + tails_[i * m + k]);
        head_[k] = end = std::max(end, head_[k]) + work[k];
      }
      best = std::min(best, makespan);
    }
    return best;
  }

 private:
  int machines_;
  std::vector<int> times_;
  std::vector<int> tails_;
  std::vector<int> head_;
};

/// Against a value that no move reaches, so that every job is scanned.
double seconds_per_pass(const Instance& instance, const Sequence& order) {
  const auto evaluator = make_evaluator(instance);
  return cpu_seconds_per_call([&] { evaluator->first_improving_reinsertion(order, 0, order); });
}

/// With setups, the wide kernel takes jobs by blocks.
double seconds_per_pass_by_blocks(const Instance& instance, const Sequence& order) {
  const auto evaluator = make_evaluator(instance);
  const Sequence jobs = identity_sequence(instance.jobs);
  return cpu_seconds_per_call([&] {
    for (int first = 0; first < instance.jobs; first += permutation::block_jobs) {
      const int count = std::min(permutation::block_jobs, instance.jobs - first);
      evaluator->first_improving_reinsertion(order, 0, SequenceView(jobs).subspan(first, count));
    }
  });
}

void insertion(const std::string& name) {
  Instance instance = builtin_instance(name);
  const Sequence order = run(instance, "neh").order;
  const double millions = 1e-6 * instance.jobs * instance.jobs;
  const std::string what = fmt::format("permutation insertion, {} x 20", instance.jobs);
  const double wide = seconds_per_pass(instance, order);

  ScalarScan scan(instance);
  const SequenceView rest = SequenceView(order).subspan(1);
  const double expected = make_evaluator(instance)->best_insertion(rest, order[0]).objective;
  const double scalar = cpu_seconds_per_call([&] {
    if (scan.best_makespan(rest, order[0]) != expected) throw std::logic_error("the scans differ");
  });
  print_at_least(what, millions / wide, "M positions/s", 200);
  print_at_least(what + ", against a tight scalar loop", scalar * instance.jobs / wide, "times", 7);
  instance.problem.learning = Curve::parse("power:a=-0.152");
  print_figure(what + ", with learning", millions / seconds_per_pass(instance, order),
               "M positions/s");
  Instance with_setups = builtin_instance("SDST50_" + name);
  const double by_blocks = seconds_per_pass_by_blocks(with_setups, order);
  print_figure(what + ", with setups", millions / by_blocks, "M positions/s");
  print_at_least(what + ", with setups against without", wide / by_blocks, "times", 0.25);
  print_figure(what + ", with setups, one job at a time",
               millions / seconds_per_pass(with_setups, order), "M positions/s");
  with_setups.problem.learning = instance.problem.learning;
  print_figure(what + ", with setups and learning",
               millions / seconds_per_pass_by_blocks(with_setups, order), "M positions/s");
}

void neh() {
  const Instance instance = builtin_instance("ta111");
  double fastest = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 20; ++round)
    fastest = std::min(fastest, run(instance, "neh").cpu_seconds);
  print_figure("neh on ta111", 1e3 * fastest, "ms");
  Random random(1);
  print_figure("neh at 5,000 x 20", run(uniform_instance(random, 5000, 20), "neh").cpu_seconds,
               "s");
}

void proofs() {
  double total = 0;
  int proved = 0;
  for (const auto& name : builtin_names("ta011..020")) {
    const Solution solution = run(builtin_instance(name), "exact");
    total += solution.cpu_seconds;
    proved += solution.optimal ? 1 : 0;
  }
  print_at_least("exact on ta011 to ta020, proved", proved, "instances", 10);
  print_figure("exact on ta011 to ta020, in all", total, "s");
}

void overshoot() {
  double worst = 0;
  for (const char* name : {"ta051", "ta111", "SDST125_ta111"}) {
    for (const Objective objective : {Objective::makespan, Objective::flowtime}) {
      Instance instance = builtin_instance(name);
      instance.problem.objective = objective;
      worst = std::max(worst, run(instance, "auto", seconds(0.2)).cpu_seconds - 0.2);
    }
  }
  print_at_most("permutation auto, overshoot of 0.2 s", 1e3 * worst, "ms", 4);
}

}  // namespace
}  // namespace flowlab::test

int main() {
  flowlab::test::insertion("ta081");
  flowlab::test::insertion("ta111");
  flowlab::test::neh();
  flowlab::test::proofs();
  flowlab::test::overshoot();
}
