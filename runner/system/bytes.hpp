#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

/// The encoding of the journal and of messages between processes.
namespace flowlab {

static_assert(std::endian::native == std::endian::little, "the journal is little-endian");

class MalformedBytes : public std::runtime_error {
 public:
  MalformedBytes() : std::runtime_error("malformed data") {}
};

/// Seven bits a byte, low bits first; the high bit says that more follow.
inline void put_count(std::string& bytes, std::uint64_t count) {
  for (; count >= 128; count >>= 7) bytes.push_back(static_cast<char>(count | 128));
  bytes.push_back(static_cast<char>(count));
}

template <class Number>
void put_fixed(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

inline void put_text(std::string& bytes, std::string_view text) {
  put_count(bytes, text.size());
  bytes.append(text);
}

/// Reads what the functions above wrote. Throws MalformedBytes rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t count() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = fixed<std::uint8_t>();
      value |= std::uint64_t{byte & 127U} << shift;
      if (byte < 128) return value;
    }
    throw MalformedBytes();
  }

  std::uint64_t count_below(std::uint64_t limit) {
    const std::uint64_t value = count();
    if (value >= limit) throw MalformedBytes();
    return value;
  }

  /// The length of a list that follows, so it is safe to allocate.
  std::size_t length() { return count_below(rest_.size()); }

  template <class Number>
  Number fixed() {
    Number number;
    std::memcpy(&number, take(sizeof number).data(), sizeof number);
    return number;
  }

  std::string_view text() { return take(count()); }

  std::string_view take(std::size_t size) {
    if (size > rest_.size()) throw MalformedBytes();
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest() const { return rest_; }
  bool empty() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace flowlab
