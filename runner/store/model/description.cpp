#include "runner/store/model/description.hpp"

#include <cmath>

#include "flowlab/model/words.hpp"
#include "runner/system/bytes.hpp"

namespace flowlab {

std::uint32_t Descriptions::add(const Fields& fields) {
  std::string bytes;
  for (const auto& [column, text] : fields) {
    if (text.empty()) continue;
    put_text(bytes, column);
    put_text(bytes, text);
  }
  if (const auto found = indices_.find(bytes); found != indices_.end()) return found->second;
  packed_.push_back(std::move(bytes));
  indices_.emplace(packed_.back(), size() - 1);
  return size() - 1;
}

std::string_view Descriptions::value(std::uint32_t index, std::string_view column) const {
  for (ByteReader reader(packed_[index]); !reader.empty();) {
    const auto name = reader.text();
    const auto text = reader.text();
    if (name == column) return text;
  }
  return {};
}

double Descriptions::number(std::uint32_t index, std::string_view column) const {
  return parse_number(value(index, column)).value_or(NAN);
}

Fields Descriptions::unpack(std::string_view packed) {
  Fields fields;
  for (ByteReader reader(packed); !reader.empty();) {
    const auto name = reader.text();
    fields.emplace(name, reader.text());
  }
  return fields;
}

}  // namespace flowlab
