#include "src/io/transcoder.h"

#include <algorithm>
#include <cstring>

#include <fmt/format.h>

#include "src/io/archive.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::io {
namespace {

constexpr std::size_t kBytesToJudge = std::size_t{64} << 10;

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

std::size_t ascii_length(std::string_view bytes) {
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
    std::memcpy(&word, bytes.data() + at, sizeof word);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (at < bytes.size() && !is_high(bytes[at])) ++at;
  return at;
}

}  // namespace

Transcoder::Transcoder(std::string file, const std::string& encoding)
    : file_(std::move(file)), encoding_(encoding) {
  const std::string name = storage::lower_case(encoding);
  if (name == "utf-8" || name == "utf8")
    encoding_ = "UTF-8";
  else if (!name.empty())
    use(encoding);
}

Transcoder::~Transcoder() {
  if (converter_ != nullptr) ::iconv_close(converter_);
}

void Transcoder::use(const std::string& encoding) {
  iconv_t opened = ::iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw Error(ErrorKind::bad_input,
                fmt::format("{}: the encoding {} is unknown", file_, storage::in_quotes(encoding)),
                "give --encoding a name that 'iconv -l' lists, such as WINDOWS-1252");
  }
  if (converter_ != nullptr) ::iconv_close(converter_);
  converter_ = opened;
  encoding_ = encoding;
  if (state_ != State::at_start) state_ = State::converting;
}

void Transcoder::judge_start(std::string_view& bytes) {
  require_text(bytes, file_);
  state_ = converter_ != nullptr ? State::converting
           : encoding_.empty()   ? State::ascii
                                 : State::utf8;
  if (bytes.starts_with("\xef\xbb\xbf")) {
    bytes.remove_prefix(3);
    state_ = State::utf8;
  } else if (bytes.starts_with(std::string_view("\xff\xfe\0\0", 4)) ||
             bytes.starts_with(std::string_view("\0\0\xfe\xff", 4))) {
    return use("UTF-32");
  } else if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    return use("UTF-16");
  } else if (state_ == State::converting) {
    return;
  } else if (state_ == State::ascii && bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
             (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0)) {
    return use(bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
  }
  encoding_ = "UTF-8";
}

void Transcoder::judge_high_bytes(std::string_view bytes) {
  std::size_t well_formed = 0;
  std::size_t short_runs = 0;
  std::size_t long_runs = 0;
  for (; !bytes.empty(); bytes.remove_prefix(ascii_length(bytes))) {
    const std::string_view run(bytes.begin(), std::ranges::find_if_not(bytes, is_high));
    ++(storage::is_utf8(run) ? well_formed : run.size() < 4 ? short_runs : long_runs);
    bytes.remove_prefix(run.size());
  }
  state_ = State::utf8;
  // Western text has an accent here and there. Whole words of them are another alphabet.
  if (well_formed > 0 || long_runs * 4 > short_runs) return;
  guessed_ = true;
  use("WINDOWS-1252");
}

void Transcoder::convert(std::string_view& bytes, bool last, std::string& out) {
  while (!bytes.empty()) {
    const std::size_t held = out.size();
    std::size_t in_left = bytes.size();
    std::size_t out_left = in_left * 2 + 16;
    out.resize(held + out_left);
    char* in = const_cast<char*>(bytes.data());
    char* into = out.data() + held;
    const int fault = ::iconv(converter_, &in, &in_left, &into, &out_left) == SIZE_MAX ? errno : 0;
    out.resize(out.size() - out_left);
    bytes.remove_prefix(bytes.size() - in_left);
    if (fault == 0 || fault == E2BIG) continue;
    if (fault == EINVAL && !last) return;  // A character goes on in the next piece.
    if (storage::lower_case(encoding_).starts_with("utf")) {
      throw Error(ErrorKind::bad_input,
                  fmt::format("{0} starts as {1}, but is not valid {1}", file_, encoding_),
                  "save it again, as UTF-8");
    }
    out += '\xff';
    bytes.remove_prefix(1);
  }
}

void Transcoder::decode(std::string_view bytes, bool last, std::string& out) {
  const std::string joined = held_.empty() ? std::string() : held_ + std::string(bytes);
  if (!held_.empty()) bytes = joined;
  if (state_ == State::at_start && (bytes.size() >= 4 || last)) judge_start(bytes);
  if (state_ == State::ascii) {
    const std::size_t length = ascii_length(bytes);
    out += bytes.substr(0, length);
    bytes.remove_prefix(length);
    const std::string_view near = bytes.substr(0, kBytesToJudge);
    const std::string_view whole =
        last && near == bytes ? near : near.substr(0, near.find_last_of("\r\n ,\t") + 1);
    if (!whole.empty())
      judge_high_bytes(whole);
    else if (near.size() == kBytesToJudge)
      state_ = State::utf8;
  }
  if (state_ == State::utf8) out += std::exchange(bytes, {});
  if (state_ == State::converting) convert(bytes, last, out);
  held_ = bytes;
}

}  // namespace varve::io
