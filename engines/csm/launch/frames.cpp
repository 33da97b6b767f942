#include "engines/csm/launch/frames.h"

#include <cerrno>

#include <openssl/evp.h>
#include <unistd.h>

#include <iostream>
#include "storage/files/file.h"
#include "storage/util/hash.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"

namespace varve::engines {
namespace {

constexpr std::string_view kFrameMark = "@varve ";

}  // namespace

std::string Frame::to_line() const {
  std::string plain;
  detail::put(plain, std::tuple(kind, storage::hash64(bytes), bytes));
  std::string text((plain.size() + 2) / 3 * 4 + 1, '\0');
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                  reinterpret_cast<const unsigned char*>(plain.data()),
                  static_cast<int>(plain.size()));
  text.back() = '\n';
  return std::string(kFrameMark) + text;
}

std::optional<Frame> Frame::parse(std::string_view line) {
  const std::size_t mark = line.find(kFrameMark);
  if (mark == std::string_view::npos) return std::nullopt;
  const std::string_view text = storage::trimmed(line.substr(mark + kFrameMark.size()));
  std::string plain(text.size(), '\0');
  if (EVP_DecodeBlock(reinterpret_cast<unsigned char*>(plain.data()),
                      reinterpret_cast<const unsigned char*>(text.data()),
                      static_cast<int>(text.size())) < 0)
    return std::nullopt;
  try {
    std::string_view in = plain;
    auto [kind, hash, bytes] = detail::take<std::tuple<FrameKind, std::uint64_t, std::string>>(in);
    return storage::hash64(bytes) == hash ? std::optional(Frame{kind, std::move(bytes)})
                                          : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;  // Its rank died part-way through the line.
  }
}

Frame frame_of(const Error& error) {
  Frame frame{FrameKind::error, {}};
  detail::put(frame.bytes, std::tuple(error.kind(), std::string(error.what()), error.hint()));
  return frame;
}

Error error_in(const Frame& frame) {
  std::string_view in = frame.bytes;
  const auto [kind, message, hint] =
      detail::take<std::tuple<ErrorKind, std::string, std::string>>(in);
  return {kind, message, hint};
}

void write_to(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR)
      throw storage::io_error("write", "the link to the launcher", errno);
    text.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

void FrameOutput::start(const std::vector<Version>& /*versions*/, std::uint32_t parts) {
  Frame frame{FrameKind::start, {}};
  detail::put(frame.bytes, parts);
  write_to(descriptor_, frame.to_line());
}

void FrameOutput::add_values(std::string_view values) {
  constexpr std::size_t kBytesPerLine = std::size_t{48} << 10;
  for (std::size_t at = 0; at < values.size(); at += kBytesPerLine)
    write_to(descriptor_,
             Frame{FrameKind::values, std::string(values.substr(at, kBytesPerLine))}.to_line());
}

void FrameOutput::finish_version(const VersionReport& report) {
  Frame frame{FrameKind::report, {}};
  detail::put(frame.bytes, report);
  write_to(descriptor_, frame.to_line());
}

std::string FrameOutput::next_order() {
  std::string line;
  std::getline(std::cin, line);
  return Frame::parse(line).value_or(Frame{}).bytes;
}

}  // namespace varve::engines
