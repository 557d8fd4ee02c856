#include "runner/dispatch/protocol/messages.hpp"

namespace flowlab {

void put_message(std::string& stream, Message kind, std::string_view payload) {
  put_fixed(stream, kind);
  put_fixed<std::uint64_t>(stream, payload.size());
  stream.append(payload);
}

void take_messages(std::string& stream, const std::function<void(Message, ByteReader)>& handle) {
  std::string_view rest = stream;
  while (rest.size() >= sizeof(Message) + sizeof(std::uint64_t)) {
    ByteReader reader(rest);
    const auto kind = reader.fixed<Message>();
    const auto size = reader.fixed<std::uint64_t>();
    if (size > reader.rest().size()) break;
    handle(kind, ByteReader(reader.take(size)));
    rest = reader.rest();
  }
  stream.erase(0, stream.size() - rest.size());
}

std::string count_payload(std::uint64_t count) {
  std::string payload;
  put_count(payload, count);
  return payload;
}

}  // namespace flowlab
