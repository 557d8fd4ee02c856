#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// The JSON instance format, which loses nothing.
void write_json(std::ostream& out, const Instance& instance);

/// `format` is json, taillard or sdst. Throws InputError, before writing, if the format has no
/// place for some of the times or costs, or for numbers that the objective reads. Returns warnings
/// about anything else that it leaves out.
std::vector<std::string> write_instance(std::ostream& out, const Instance& instance,
                                        std::string_view format);

}  // namespace flowlab
