#include "flowlab/solvers/no_wait/window/gap_terms.hpp"

#include <algorithm>

namespace flowlab::no_wait {
namespace {

template <class Time>
std::vector<Time> gather_setups(const std::vector<Time>& all, const Instance& instance,
                                SequenceView jobs, std::size_t stride) {
  if (all.empty()) return {};
  const std::size_t total = instance.jobs;
  std::vector<Time> gathered(jobs.size() * instance.machines * stride);
  Time* row = gathered.data();
  for (const Job previous : jobs) {
    for (int k = 0; k < instance.machines; ++k, row += stride) {
      const Time* source = &all[(k * total + previous) * total];
      std::ranges::transform(jobs, row, [source](Job next) { return source[next]; });
    }
  }
  return gathered;
}

// A sublot's gap is the maximum over k of its work from k on, less the work of the sublot before
// it after k, plus the setup on k. `index` is its position among all sublots.
void add_sublot(const ArcCosts& arcs, const WindowTimes& times, int sublot, int index,
                GapTerms& terms) {
  const std::size_t stride = times.stride;
  std::vector<double> work(stride);
  std::vector<double> earlier_work(stride);
  std::vector<double> longest(stride);
  for (int k = times.machines - 1; k >= 0; --k) {
    const auto add_machine = [&](std::vector<double>& sums, double factor) {
      for (std::size_t j = 0; j < stride; ++j) sums[j] += times.work[k * stride + j] * factor;
    };
    add_machine(work, arcs.learning()(index, k));
    if (sublot == 0) {
      std::ranges::copy(work, &terms.entering[k * stride]);
      std::ranges::copy(earlier_work, &terms.leaving[k * stride]);
    } else if (sublot < terms.terms) {
      double* entering = &terms.entering[(sublot * times.machines + k) * stride];
      for (std::size_t j = 0; j < stride; ++j) entering[j] = work[j] - earlier_work[j];
    } else {
      for (std::size_t j = 0; j < stride; ++j) {
        longest[j] = std::max(longest[j], work[j] - earlier_work[j]);
      }
    }
    add_machine(earlier_work, arcs.learning()(index - 1, k));
  }
  for (std::size_t j = 0; j < stride; ++j) terms.own[j] += longest[j];
  const double* factors = arcs.setup_learning().row(index);
  terms.setup_factors.insert(terms.setup_factors.end(), factors, factors + times.machines);
}

}  // namespace

int sublots_with_setups(const Instance& instance) {
  const bool repeated = instance.problem.setup_every_sublot && !instance.setups.empty();
  return repeated ? instance.problem.sublots : 1;
}

WindowTimes gather_times(const Instance& instance, SequenceView jobs) {
  const std::size_t stride = (jobs.size() + row_padding - 1) / row_padding * row_padding;
  WindowTimes times{static_cast<int>(stride), instance.machines,
                    std::vector<double>(instance.machines * stride),
                    gather_setups(instance.setups.bytes(), instance, jobs, stride),
                    gather_setups(instance.setups.wide(), instance, jobs, stride)};
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    for (int k = 0; k < instance.machines; ++k) {
      times.work[k * stride + job] = instance.time(jobs[job], k) / instance.problem.sublots;
    }
  }
  return times;
}

void set_gap_terms(const ArcCosts& arcs, const WindowTimes& times, int position, GapTerms& terms) {
  terms.terms = sublots_with_setups(arcs.instance());
  terms.own.assign(times.stride, 0);
  terms.entering.resize(terms.terms * times.work.size());
  terms.leaving.resize(times.work.size());
  terms.setup_factors.clear();
  const int sublots = arcs.instance().problem.sublots;
  for (int sublot = 0; sublot < sublots; ++sublot) {
    add_sublot(arcs, times, sublot, position * sublots + sublot, terms);
  }
}

bool same_gaps(const ArcCosts& arcs, int position, int other) {
  const Instance& instance = arcs.instance();
  const int sublots = instance.problem.sublots;
  const auto same = [&](const FactorTable& factors) {
    const double* begin = factors.row(position * sublots - 1);
    return std::equal(begin, begin + (sublots + 1) * instance.machines,
                      factors.row(other * sublots - 1));
  };
  return same(arcs.learning()) && same(arcs.setup_learning());
}

}  // namespace flowlab::no_wait
