#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

namespace flowlab {

/// Values by column name, as text. An empty value is the same as none.
using Fields = std::map<std::string, std::string, std::less<>>;

/// The values that many runs share, such as all about one instance, kept once and packed.
class Descriptions {
 public:
  Descriptions() = default;
  Descriptions(Descriptions&&) = default;
  Descriptions& operator=(Descriptions&&) = default;

  /// Equal fields get the same index.
  std::uint32_t add(const Fields& fields);

  Fields fields(std::uint32_t index) const { return unpack(packed_[index]); }
  /// Empty where there is none. Valid for as long as this object.
  std::string_view value(std::uint32_t index, std::string_view column) const;
  /// NaN where the value is no number.
  double number(std::uint32_t index, std::string_view column) const;
  std::uint32_t size() const { return packed_.size(); }

  const std::string& packed(std::uint32_t index) const { return packed_[index]; }
  /// Throws MalformedBytes.
  static Fields unpack(std::string_view packed);

 private:
  std::deque<std::string> packed_;
  std::unordered_map<std::string_view, std::uint32_t> indices_;
};

}  // namespace flowlab
