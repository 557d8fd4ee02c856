#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runner/experiment/experiment.hpp"
#include "runner/experiment/node.hpp"

/// The three ways in which an [[instances]] block lists instances. Each entry has the instance's
/// own problem, and no problem key yet.
namespace flowlab {

std::vector<InstanceEntry> named_instances(const Node& names);

/// `block` has `files`, and perhaps options for reading them.
std::vector<InstanceEntry> file_instances(const Node& block, const std::filesystem::path& folder,
                                          std::vector<std::string>& warnings);

/// `block` has `generate`, and perhaps its `seed`.
std::vector<InstanceEntry> generated_instances(const Node& block);

void check_instance_count(const Node& cause, double count);

}  // namespace flowlab
