#pragma once

#include <pybind11/pybind11.h>

#include "flowlab/model/sequence.hpp"
#include "flowlab/search/solve.hpp"

/// flowlab._core: the thin part of the package that has to be C++. analysis/flowlab/solving is its
/// only user, and analysis/flowlab/_core.pyi describes it. Arrays pass through the buffer protocol,
/// so that one build serves every NumPy.
namespace flowlab::python {

namespace py = pybind11;

/// From a job number that counts from 1. These throw InputError with the cause.
Job to_job(py::handle number, int jobs);
/// From a list, a tuple or an array of distinct job numbers.
Sequence to_partial_order(py::handle numbers, int jobs);
Sequence to_complete_order(py::handle numbers, int jobs);
/// A whole number from `low` to `high`.
int to_whole_number(py::handle number, const char* what, int low, int high);

py::list to_list(SequenceView order);

/// What Generator.choice(items, count, replace=False) gives, as a list, from the capsule of its bit
/// generator. None, with nothing drawn, unless the items are enough and all are plain integers.
py::object sample(const py::capsule& generator, const py::list& items, std::uint32_t count);

void bind_run(py::module_& module);

/// Calls `function` with a Run, on this thread.
Solution solve_with_function(const Instance& instance, const py::function& function,
                             SolveOptions options, bool stop_at_ctrl_c);

}  // namespace flowlab::python
