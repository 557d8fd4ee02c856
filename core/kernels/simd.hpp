#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flowlab {

/// The instruction sets that this machine and this build share, best first, in lower case.
/// The last is "scalar".
std::vector<std::string> available_instruction_sets();

/// Makes the kernels use nothing better than `name`; an empty name lifts the cap. Call it while no
/// evaluator exists. Throws InputError for a name that is no instruction set.
void cap_instruction_set(std::string_view name);

/// Applies FLOWLAB_SIMD, if it is set.
void cap_instruction_set_from_environment();

std::string instruction_set_in_use();

}  // namespace flowlab
