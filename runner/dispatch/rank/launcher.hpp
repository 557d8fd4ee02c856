#pragma once

#include <optional>
#include <string>

/// What started this process, and whether that fits our MPI.
namespace flowlab {

/// How many copies of this process were started together; nothing if only MPI can tell.
std::optional<int> copies_launched();

/// What the MPI library that we run with says of itself.
std::string mpi_library();

/// Throws InputError: MPI does not connect the copies.
[[noreturn]] void refuse_lone_copies(int copies);

}  // namespace flowlab
