// The kernels and proofs of the blocking and no-idle shops and of tardiness.

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <stdexcept>

#include "flowlab/instances/generator.hpp"
#include "flowlab/kernels/evaluator.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

/// Each insertion scan as one would write it without vectors.
class ScalarScans {
 public:
  explicit ScalarScans(const Instance& instance)
      : m_(instance.machines),
        times_(instance.processing.begin(), instance.processing.end()),
        due_dates_(instance.due_dates.begin(), instance.due_dates.end()),
        tails_(times_.size() + m_),
        head_(m_) {}

  int blocking(SequenceView order, Job job) {
    const int m = m_;
    const int count = static_cast<int>(order.size());
    for (int i = count - 1; i >= 0; --i) {
      const int* work = &times_[order[i] * m];
      int* tail = &tails_[i * m];
      int rest = tail[2 * m - 1];
      for (int k = m - 1; k > 0; --k) tail[k] = rest = std::max(rest + work[k], tail[m + k - 1]);
      tail[0] = rest + work[0];
    }
    std::ranges::fill(head_, 0);
    int* head = head_.data();
    const int* own = &times_[job * m];
    int best = INT_MAX;
    for (int i = 0; i <= count; ++i) {
      const int* work = i < count ? &times_[order[i] * m] : own;
      const int* tail = &tails_[i * m];
      int makespan = 0;
      int moved = head[0];
      int end = head[0];
      for (int k = 0; k + 1 < m; ++k) {
        moved = std::max(moved + own[k], head[k + 1]);
        makespan = std::max(makespan, moved + tail[k]);
        head[k] = end = std::max(end + work[k], head[k + 1]);
      }
      head[m - 1] = end + work[m - 1];
      best = std::min(best, std::max(makespan, moved + own[m - 1] + tail[m - 1]));
    }
    return best;
  }

  int no_idle(SequenceView order, Job job) {
    const int m = m_;
    const int count = static_cast<int>(order.size());
    // Entry 0 of a row is the work of the last machine, and of a head that of the first.
    for (int i = count - 1; i >= 0; --i) {
      const int* work = &times_[order[i] * m];
      int* tail = &tails_[i * m];
      tail[0] = tail[m] + work[m - 1];
      for (int k = 1; k < m; ++k) tail[k] = std::max(tail[m + k] - work[k], 0) + work[k - 1];
    }
    std::ranges::fill(head_, 0);
    int* head = head_.data();
    const int* own = &times_[job * m];
    int best = INT_MAX;
    for (int i = 0; i <= count; ++i) {
      const int* work = i < count ? &times_[order[i] * m] : own;
      const int* tail = &tails_[i * m];
      int makespan = head[0] + own[0] + tail[0];
      head[0] += work[0];
      for (int k = 1; k < m; ++k) {
        makespan += std::max(std::max(head[k] - own[k - 1], 0) + own[k], tail[k]);
        head[k] = std::max(head[k] - work[k - 1], 0) + work[k];
      }
      best = std::min(best, makespan);
    }
    return best;
  }

  /// Slots share their prefixes, and each is dropped once it is sure to be no better.
  int tardiness(SequenceView order, Job job) {
    const int count = static_cast<int>(order.size());
    std::vector<int> before(count + 1);
    std::fill_n(tails_.begin(), m_, 0);
    for (int i = 0; i < count; ++i) {
      before[i + 1] = before[i] + late(order[i], &tails_[i * m_], &tails_[(i + 1) * m_]);
    }
    int best = INT_MAX;
    for (int slot = count; slot >= 0; --slot) {
      int cost = before[slot] + late(job, &tails_[slot * m_], head_.data());
      int i = slot;
      for (; i < count && cost + before[count] - before[i] < best; ++i) {
        cost += late(order[i], head_.data(), head_.data());
      }
      if (i == count) best = std::min(best, cost);
    }
    return best;
  }

 private:
  int late(Job job, const int* head, int* result) const {
    const int m = m_;
    const int* work = &times_[job * m];
    int end = 0;
    for (int k = 0; k < m; ++k) result[k] = end = std::max(end, head[k]) + work[k];
    return std::max(0, end - due_dates_[job]);
  }

  int m_;
  std::vector<int> times_;
  std::vector<int> due_dates_;
  std::vector<int> tails_;
  std::vector<int> head_;
};

Instance drawn_with_due_dates(int jobs, int machines, const Problem& problem) {
  Instance instance = generate_instance(
      parse_recipe("tardiness_factor=0.4;due_date_range=0.6;weights=1,9"), jobs, machines, 1);
  instance.problem = problem;
  return instance;
}

/// Both sides find the best slot of each of 32 jobs, and so of all in a pass of a local search.
void insertion(const char* name, const Problem& problem,
               int (ScalarScans::*scan)(SequenceView, Job), int jobs) {
  const Instance instance = drawn_with_due_dates(jobs, 20, problem);
  const Sequence order = run(instance, "auto", iterations(1)).order;
  const auto evaluator = make_evaluator(instance);
  ScalarScans scalar(instance);
  Sequence moved;
  std::vector<Sequence> rests(32, order);
  for (int i = 0; i < 32; ++i) {
    std::erase(rests[i], moved.emplace_back(order[i * 13 % 32 * jobs / 32]));
    if ((scalar.*scan)(rests[i], moved[i]) !=
        evaluator->best_insertion(rests[i], moved[i]).objective) {
      throw std::logic_error("the scans differ");
    }
  }
  const double plain = cpu_seconds_per_call([&] {
    for (int i = 0; i < 32; ++i) {
      if ((scalar.*scan)(rests[i], moved[i]) < 0) throw std::logic_error("a cost is negative");
    }
  });
  const double alone = cpu_seconds_per_call([&] {
    for (int i = 0; i < 32; ++i) evaluator->best_insertion(rests[i], moved[i]);
  });
  // Only the wide kernel gains from being given several jobs. No move reaches 0, so all are
  // scanned.
  const double fast = evaluator->reinsertion_batch() == 1 ? alone : cpu_seconds_per_call([&] {
    evaluator->first_improving_reinsertion(order, 0, moved);
  });
  const std::string what = fmt::format("{} insertion, {} x 20", name, jobs);
  print_figure(what, 32e-6 * jobs / fast, "M positions/s");
  print_at_least(what + ", against a tight scalar loop", plain / fast, "times", 5);
  if (fast != alone)
    print_figure(what + ", the same for one job at a time", plain / alone, "times");
}

void proofs() {
  double least = INFINITY;
  double slowest = 0;
  for (const Shop shop : {Shop::permutation, Shop::no_wait, Shop::blocking, Shop::no_idle}) {
    for (const Objective objective :
         {Objective::makespan, Objective::flowtime, Objective::weighted_flowtime,
          Objective::tardiness, Objective::weighted_tardiness, Objective::max_tardiness,
          Objective::tardy_jobs}) {
      const Instance instance = drawn_with_due_dates(9, 5, {shop, objective});
      least = std::min(least,
                       run(instance, "enumerate").cpu_seconds / run(instance, "exact").cpu_seconds);
      slowest = std::max(slowest,
                         run(drawn_with_due_dates(12, 5, {shop, objective}), "exact").cpu_seconds);
    }
  }
  print_at_least("exact against enumerate at 9 x 5, the least of 28 models", least, "times", 1);
  print_figure("exact at 12 x 5, the slowest of 28 models", slowest, "s");
}

}  // namespace
}  // namespace flowlab::test

int main() {  // NOLINT(bugprone-exception-escape): a failed benchmark may end loudly
  using namespace flowlab;
  using namespace flowlab::test;
  for (const int jobs : {100, 500}) {
    insertion("blocking", {Shop::blocking}, &ScalarScans::blocking, jobs);
    insertion("no-idle", {Shop::no_idle}, &ScalarScans::no_idle, jobs);
    insertion("tardiness", {Shop::permutation, Objective::tardiness}, &ScalarScans::tardiness,
              jobs);
  }
  proofs();
}
