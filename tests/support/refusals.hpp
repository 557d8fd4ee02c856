#pragma once

#include <string>

#include "flowlab/model/input_error.hpp"

namespace flowlab::test {

/// The message of the InputError that `call` throws, or "accepted".
template <class Call>
std::string refusal(Call call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace flowlab::test

#define EXPECT_MENTIONS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)
#define EXPECT_REFUSED(call, part) EXPECT_MENTIONS(::flowlab::test::refusal([&] { call; }), part)
