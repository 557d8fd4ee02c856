#pragma once

#include <string>
#include <vector>

/// The result columns that an experiment file can name.
namespace flowlab {

/// The column that holds a problem option.
std::string problem_column(const std::string& option);

/// Names that an external command's parameter cannot have: columns, keys and placeholders.
std::vector<std::string> reserved_names();

}  // namespace flowlab
