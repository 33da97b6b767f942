#include "src/io/gzip.h"

#include <fmt/core.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "varve/error.h"

namespace varve::io {
namespace {

class Gunzip {
 public:
  Gunzip(std::string_view opening, InputFile::Pull rest, std::string name)
      : rest_(std::move(rest)), name_(std::move(name)), block_(opening.begin(), opening.end()) {
    block_.resize(std::max(opening.size(), kBlockBytes));
    isal_inflate_init(&state_);
    state_.next_in = block_.data();
    state_.avail_in = static_cast<std::uint32_t>(opening.size());
    state_.block_state = ISAL_BLOCK_FINISH;
  }

  std::size_t pull(char* into, std::size_t size) {
    const auto room = static_cast<std::uint32_t>(std::min<std::size_t>(size, INT32_MAX));
    while (state_.block_state != ISAL_BLOCK_FINISH || start_member()) {
      const bool has_input = refill();
      state_.next_out = reinterpret_cast<std::uint8_t*>(into);
      state_.avail_out = room;
      if (isal_inflate(&state_) != ISAL_DECOMP_OK) throw failure("damaged");
      if (state_.avail_out < room) return room - state_.avail_out;
      if (!has_input && state_.block_state != ISAL_BLOCK_FINISH) throw failure("cut short");
    }
    return 0;
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{128} << 10;

  /// Whether there is input left.
  bool refill() {
    if (state_.avail_in > 0) return true;
    state_.next_in = block_.data();
    state_.avail_in =
        static_cast<std::uint32_t>(rest_(reinterpret_cast<char*>(block_.data()), block_.size()));
    return state_.avail_in > 0;
  }

  /// Whether there is one more.
  bool start_member() {
    for (; refill() && *state_.next_in == 0; ++state_.next_in) --state_.avail_in;
    if (state_.avail_in == 0) return false;
    if (*state_.next_in != kGzipOpening.front()) {
      throw Error(ErrorKind::bad_input, name_ + ": other bytes follow the gzip data",
                  "if rows were added to the packed file, pack them too, as in: gzip <ROWS >>FILE");
    }
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    // isal_inflate() would read a header itself, but misreads one that comes in pieces.
    isal_gzip_header header{};
    isal_gzip_header_init(&header);
    for (int status = ISAL_END_INPUT; status != ISAL_DECOMP_OK;) {
      if (status != ISAL_END_INPUT) throw failure("damaged");
      if (!refill()) throw failure("cut short");
      status = isal_read_gzip_header(&state_, &header);
    }
    return true;
  }

  Error failure(std::string_view how) const {
    return {ErrorKind::bad_input, fmt::format("{}: the gzip data is {}", name_, how),
            "copy or download the file again"};
  }

  InputFile::Pull rest_;
  std::string name_;
  std::vector<std::uint8_t> block_;
  inflate_state state_{};
};

}  // namespace

InputFile::Pull gunzip(std::string_view opening, InputFile::Pull rest, std::string name) {
  return std::bind_front(&Gunzip::pull,
                         std::make_shared<Gunzip>(opening, std::move(rest), std::move(name)));
}

}  // namespace varve::io
