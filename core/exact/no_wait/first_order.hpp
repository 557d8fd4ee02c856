#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab::no_wait {

/// Offers the user's order, or else one built by insertion, marks it as the initial one and proves
/// a cheap bound.
void start_search(Search& search);

}  // namespace flowlab::no_wait
