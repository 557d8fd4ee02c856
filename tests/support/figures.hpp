#pragma once

#include <functional>
#include <string_view>

/// What the benchmarks measure with, and the table rows that they print.
namespace flowlab::test {

/// CPU seconds of the whole process for one call: the best of three rounds of `round_seconds`.
double cpu_seconds_per_call(const std::function<void()>& call, double round_seconds = 0.1);

/// The process's peak resident memory so far.
double peak_megabytes();

/// Each prints a Markdown row: | what | figure | target | met or MISSED |.
void print_figure(std::string_view what, double value, std::string_view unit);
void print_at_least(std::string_view what, double value, std::string_view unit, double target);
void print_at_most(std::string_view what, double value, std::string_view unit, double target);

}  // namespace flowlab::test
