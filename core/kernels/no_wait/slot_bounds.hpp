#pragma once

#include <cstdint>
#include <span>

/// The passes over one lower bound per slot.
namespace flowlab {

/// bounds[i] = base[i] + unit x weights[i] x (estimates[i] - GapScreen::slack). Every array must
/// reach a whole tile past `count`. `base` may be `bounds`.
void add_estimates(const double* base, double unit, const double* weights,
                   const std::int16_t* estimates, int count, double* bounds);

double lowest_bound(std::span<const double> bounds);

/// The first index from `from` on whose bound is at most `limit`, or the size if there is none.
int next_within(std::span<const double> bounds, int from, double limit);

}  // namespace flowlab
