#include "tests/support/figures.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <limits>

namespace flowlab::test {
namespace {

double process_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

std::string with_unit(double value, std::string_view unit) {
  const std::string number =
      std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
  return unit.empty() ? number : fmt::format("{} {}", number, unit);
}

void print_row(std::string_view what, std::string_view figure, std::string_view target,
               std::string_view verdict) {
  fmt::print("| {} | {} | {} | {} |\n", what, figure, target, verdict);
  std::fflush(stdout);
}

}  // namespace

double cpu_seconds_per_call(const std::function<void()>& call, double round_seconds) {
  double best = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 3; ++round) {
    const double start = process_seconds();
    double spent = 0;
    long calls = 0;
    // The batches grow, so that reading the clock costs next to nothing.
    for (long batch = 1; spent < round_seconds; batch += batch / 2 + 1) {
      for (long i = 0; i < batch; ++i) call();
      calls += batch;
      spent = process_seconds() - start;
    }
    best = std::min(best, spent / static_cast<double>(calls));
  }
  return best;
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

void print_figure(std::string_view what, double value, std::string_view unit) {
  print_row(what, with_unit(value, unit), "", "");
}

void print_at_least(std::string_view what, double value, std::string_view unit, double target) {
  print_row(what, with_unit(value, unit), "at least " + with_unit(target, unit),
            value >= target ? "met" : "MISSED");
}

void print_at_most(std::string_view what, double value, std::string_view unit, double target) {
  print_row(what, with_unit(value, unit), "at most " + with_unit(target, unit),
            value <= target ? "met" : "MISSED");
}

}  // namespace flowlab::test
