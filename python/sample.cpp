#include <algorithm>

#include "python/bindings.hpp"

namespace flowlab::python {
namespace {

/// NumPy's bitgen_t, which is its public interface to a bit generator.
struct BitGenerator {
  void* state;
  std::uint64_t (*next_uint64)(void*);
  std::uint32_t (*next_uint32)(void*);

  /// Uniform in 0..last, by Lemire's unbiased multiplication.
  std::uint32_t up_to(std::uint32_t last) const {
    if (last == 0) return 0;
    const std::uint32_t range = last + 1;
    std::uint64_t product = 0;
    do {
      product = std::uint64_t{next_uint32(state)} * range;
    } while (static_cast<std::uint32_t>(product) < -range % range);
    return product >> 32;
  }
};

}  // namespace

py::object sample(const py::capsule& generator, const py::list& items, std::uint32_t count) {
  const auto size = static_cast<std::uint32_t>(items.size());
  for (const py::handle item : items) {
    int overflow = 0;
    if (!PyLong_CheckExact(item.ptr())) return py::none();
    PyLong_AsLongAndOverflow(item.ptr(), &overflow);
    if (overflow != 0) return py::none();
  }
  if (count == 0 || count > size) return py::none();
  const BitGenerator& bits = *generator.get_pointer<BitGenerator>();
  // Floyd's algorithm, and then a shuffle.
  std::vector<std::uint32_t> drawn;
  for (std::uint32_t last = size - count; last < size; ++last) {
    const std::uint32_t index = bits.up_to(last);
    drawn.push_back(std::ranges::count(drawn, index) == 0 ? index : last);
  }
  for (std::uint32_t i = count - 1; i > 0; --i) std::swap(drawn[i], drawn[bits.up_to(i)]);
  py::list chosen(count);
  for (std::uint32_t i = 0; i < count; ++i) chosen[i] = items[drawn[i]];
  return chosen;
}

}  // namespace flowlab::python
