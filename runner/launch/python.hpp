#pragma once

#include <string>
#include <vector>

namespace flowlab {

/// The words that run a module of analysis/ in a Python that has its packages. Also prepares this
/// process's environment for them. Throws InputError, saying what to install, if there is none.
std::vector<std::string> python_module_call(const std::string& module,
                                            const std::vector<std::string>& arguments);

}  // namespace flowlab
