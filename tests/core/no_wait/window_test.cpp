#include "flowlab/solvers/no_wait/window/window.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "tests/core/no_wait/support.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

using no_wait::Precision;
using no_wait::Window;

/// Sums the window's path from its rows, which it visits in any order of positions.
double sum_of_rows(Window window, Precision precision, Random random) {
  const Sequence& path = window.path();
  double total = window.entry(path.front()) + window.exit(path.back());
  for (const int r : random_sequence(window.size() - 1, random)) {
    window.move_to(r + 1, precision);
    total += window.row(path[r])[path[r + 1]];
  }
  return total;
}

}  // namespace

TEST(NoWaitWindow, RowsMatchTheReferenceOnEveryModelAndInstructionSet) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(2, 40));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const ArcCosts arcs(instance);
    const int size = random.between(2, instance.jobs);
    const int first = random.between(0, instance.jobs - size);
    Window window(arcs, random_sequence(instance.jobs, random), first, size);
    window.set_path(random_sequence(size, random));
    const double reference = evaluate(instance, window.order_with(window.path())).objective;
    const double total = sum_of_rows(window, Precision::exact, random);
    EXPECT_NEAR(total, reference, 1e-13 * reference);
    EXPECT_NEAR(window.objective(window.path()), reference, 1e-13 * reference);
    EXPECT_NEAR(sum_of_rows(window, Precision::rough, random), reference, 0.02 * reference);
    on_every_instruction_set([&](const std::string& name) {
      EXPECT_EQ(sum_of_rows(window, Precision::exact, random), total) << name;
    });
  }
}

TEST(NoWaitWindow, TheFilterFindsJustTheJobsBelowTheLimit) {
  Random random(1);
  for (const int stride : {16, 64, 80, 144}) {
    std::vector<double> early(stride);
    std::vector<double> late(stride);
    std::vector<double> ahead(stride);
    const no_wait::Row row{2, early.data(), 0.5, late.data()};
    Sequence expected;
    for (Job job = 0; job < stride; ++job) {
      early[job] = random.below(4);
      late[job] = random.below(4);
      ahead[job] = random.chance(0.2) ? no_wait::infinity : random.below(3);
      if (row[job] + ahead[job] < 5) expected.push_back(job);
    }
    on_every_instruction_set([&](const std::string& name) {
      Sequence room(stride);
      const SequenceView found = no_wait::jobs_below(row, ahead, 5, room);
      EXPECT_EQ(Sequence(found.begin(), found.end()), expected) << name;
    });
  }
}

}  // namespace flowlab::test
