#pragma once

#include <string>

/// The result columns that an experiment file can name.
namespace flowlab {

/// The column that holds a problem option.
std::string problem_column(const std::string& option);

}  // namespace flowlab
