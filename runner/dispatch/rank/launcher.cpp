#include "runner/dispatch/rank/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "flowlab/model/input_error.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

std::optional<int> count_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text ? std::optional(std::atoi(text)) : std::nullopt;
}

/// Under `srun --pty bash` only one task has a terminal, and what is typed there runs once.
bool is_typed_into_a_step() {
  return std::getenv("SLURM_PTY_PORT") && getsid(0) != getpid() &&
         Descriptor(open("/dev/tty", O_RDONLY | O_CLOEXEC));
}

}  // namespace

std::optional<int> copies_launched() {
  // mpirun may run within a SLURM step, whose variables then say nothing about us.
  if (const auto copies = count_in("OMPI_COMM_WORLD_SIZE")) return copies;
  if (std::getenv("MPI_LOCALNRANKS")) return count_in("PMI_SIZE");
  if (is_typed_into_a_step()) return 1;
  if (const auto copies = count_in("SLURM_STEP_NUM_TASKS")) return copies;
  if (std::getenv("PMI_RANK") || std::getenv("PMIX_RANK")) return count_in("PMI_SIZE");
  return 1;
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return text.data();
}

void refuse_lone_copies(int copies) {
  const std::string library = mpi_library();
  const char* advice = library.starts_with("Open MPI") ? "'srun --mpi=pmix'"
                       : library.starts_with("Intel")
                           ? "'srun --mpi=pmi2' with I_MPI_PMI_LIBRARY set to SLURM's libpmi2.so"
                           : "'srun --mpi=pmi2'";
  throw InputError(fmt::format(
      "{} copies were started, but MPI does not connect them, so each would run the whole "
      "experiment. This flowlab uses {}: start it with the mpirun of that MPI, with {}, or as one "
      "task",
      copies, library.substr(0, library.find_first_of(",\n")), advice));
}

}  // namespace flowlab
