#include "flowlab/kernels/simd.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <cstdlib>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

/// Highway gives each target one bit, and better targets lower bits.
std::int64_t usable_targets() {
  hwy::SetSupportedTargetsForTest(0);
  return hwy::SupportedTargets() & HWY_TARGETS;
}

std::string target_name(std::int64_t target) {
  if (target == HWY_SCALAR || target == HWY_EMU128) return "scalar";
  const std::string name = lowered(hwy::TargetName(target));
  return name == "avx3" ? "avx512" : name;
}

std::vector<std::int64_t> each_target(std::int64_t targets) {
  std::vector<std::int64_t> each;
  for (; targets != 0; targets &= targets - 1) each.push_back(targets & -targets);
  return each;
}

std::vector<std::string> target_names(std::int64_t targets) {
  std::vector<std::string> names;
  for (const auto target : each_target(targets)) names.push_back(target_name(target));
  return names;
}

std::int64_t machine_targets() {
  static const std::int64_t targets = usable_targets();
  return targets;
}

}  // namespace

std::vector<std::string> available_instruction_sets() { return target_names(machine_targets()); }

void cap_instruction_set(std::string_view name) {
  std::int64_t allowed = machine_targets();
  if (!name.empty()) {
    const auto names = target_names(HWY_TARGETS);
    const auto found = std::ranges::find(names, lowered(trimmed(name)));
    if (found == names.end()) throw InputError(unknown_word("instruction set", name, names));
    allowed &= ~(each_target(HWY_TARGETS)[found - names.begin()] - 1);
  }
  // Unlike DisableTargets, this also holds when Highway next looks at the processor.
  hwy::SetSupportedTargetsForTest(allowed);
  hwy::GetChosenTarget().Update(allowed);
}

void cap_instruction_set_from_environment() {
  const char* name = std::getenv("FLOWLAB_SIMD");
  try {
    cap_instruction_set(name == nullptr ? "" : name);
  } catch (const InputError& error) {
    throw InputError(std::string("FLOWLAB_SIMD: ") + error.what());
  }
}

std::string instruction_set_in_use() {
  return target_names(hwy::SupportedTargets() & HWY_TARGETS).front();
}

}  // namespace flowlab
