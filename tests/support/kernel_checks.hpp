#pragma once

#include <functional>
#include <string>

#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/search/random.hpp"

namespace flowlab::test {

/// Calls `body` under each instruction set that this machine has, then lifts the cap.
void on_every_instruction_set(const std::function<void(const std::string&)>& body);

/// Puts `rounds` of every kind of question to the evaluator, on an order that drifts as in a
/// search. Throws std::runtime_error where an answer is not that of the reference evaluator.
/// Returns the answers, for comparing bit for bit.
std::vector<double> check_against_reference(const Instance& instance, Evaluator& evaluator,
                                            Random random, int rounds);

}  // namespace flowlab::test
