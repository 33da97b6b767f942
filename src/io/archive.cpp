#include "src/io/archive.h"

#include <algorithm>
#include <exception>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include "src/io/gzip.h"
#include "src/io/packed_end.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::io {
namespace {

using namespace std::string_view_literals;
using Visit = storage::FunctionRef<void(InputFile&)>;

constexpr std::size_t kMagicBytes = 512;
constexpr std::size_t kArchiveBlock = std::size_t{256} << 10;
constexpr int kMostNesting = 4;

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return text.starts_with(start); });
}

Error workbook(const std::string& name) {
  return {ErrorKind::bad_input, name + " is a workbook",
          "save the sheet as CSV (File, Save As), and import that"};
}

bool is_zip(std::string_view opening) {
  return starts_with_any(opening, {"PK\x03\x04", "PK\x05\x06"});
}
bool is_tar(std::string_view opening) {
  return opening.size() >= kMagicBytes &&
         starts_with_any(opening.substr(257), {"ustar\0"sv, "ustar  \0"sv});
}

/// libarchive's code for the compression of a file that starts so.
int filter_for(std::string_view opening) {
  // The second is the frame of sizes that pzstd writes first.
  if (starts_with_any(opening, {"\x28\xb5\x2f\xfd", "P*M\x18"})) return ARCHIVE_FILTER_ZSTD;
  if (opening.starts_with("\xfd\x37zXZ")) return ARCHIVE_FILTER_XZ;
  const bool bzip2 = opening.starts_with("BZh") && opening.size() > 10 &&
                     starts_with_any(opening.substr(4), {"1AY&SY", "\x17rE8P\x90"});
  return bzip2 ? ARCHIVE_FILTER_BZIP2 : ARCHIVE_FILTER_NONE;
}

bool is_hidden(std::string_view name) {
  return name == "__MACOSX" || (name.starts_with('.') && name != "." && name != "..");
}

struct Member {
  /// Empty for a stream without members.
  std::string name;
  /// A link, for one, has none of its own.
  bool has_content = true;
};

class Archive {
 public:
  explicit Archive(InputFile& file) : file_(file), archive_(archive_read_new(), archive_read_free) {
    archive* const reader = archive_.get();
    if (reader == nullptr) throw std::bad_alloc();
    const std::string_view opening = file.peek(kMagicBytes);
    is_zip_ = is_zip(opening);
    has_members_ = is_zip_ || is_tar(opening);
    // A zip file's directory is at its end, and only that shows whether it is whole.
    if (is_zip_ && file.is_plain_file()) {
      archive_read_support_format_zip_seekable(reader);
      check(archive_read_open_filename(reader, file.path().c_str(), kArchiveBlock));
      return;
    }
    if (has_members_) {
      archive_read_support_format_zip_streamable(reader);
      archive_read_support_format_tar(reader);
    } else {
      // Left to choose, it would take off several layers at once, and hide where the inner ones
      // end.
      check(archive_read_append_filter(reader, filter_for(opening)));
      archive_read_support_format_raw(reader);
    }
    check(archive_read_open(reader, this, nullptr, fill, nullptr));
  }

  /// The next one that is no folder.
  std::optional<Member> next() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) {
        if (has_members_) check_end();
        return std::nullopt;
      }
      if (status != ARCHIVE_WARN) check(status);  // A warning is about the spelling of a name.
      if (!has_members_) return Member();
      const char* name = archive_entry_pathname(entry);
      if (const auto type = archive_entry_filetype(entry); type != AE_IFDIR) {
        return Member{name != nullptr ? name : "a member",
                      type == AE_IFREG && archive_entry_hardlink(entry) == nullptr};
      }
    }
  }

  std::size_t read(char* into, std::size_t size) {
    const la_ssize_t count = archive_read_data(archive_.get(), into, size);
    check(static_cast<int>(std::min<la_ssize_t>(count, 0)));
    if (count == 0 && !has_members_) check_end();
    return static_cast<std::size_t>(count);
  }

 private:
  static la_ssize_t fill(archive* /*reader*/, void* self, const void** bytes) {
    Archive& own = *static_cast<Archive*>(self);
    try {
      *bytes = own.block_.data();
      return static_cast<la_ssize_t>(own.read_block());
    } catch (...) {
      own.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  std::size_t read_block() {
    const std::size_t size = file_.read(block_.data(), block_.size());
    end_.add({block_.data(), size});
    return size;
  }

  /// Reads the rest of the file, which also has any packing around it check its sum.
  void check_end() {
    const la_int64_t used = archive_filter_bytes(archive_.get(), -1);
    while (read_block() > 0) {
    }
    if (is_zip_) {
      if (!end_.closes_zip())
        throw failure("it is cut short, or other bytes are joined to the archive");
    } else if (!end_.is_at(static_cast<std::uint64_t>(used))) {
      throw failure("other bytes follow the packed data");
    } else if (has_members_ && used == archive_read_header_position(archive_.get())) {
      throw failure("it is cut short");  // A whole tar file ends with blocks of zeros.
    }
  }

  void check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    const char* cause = archive_error_string(archive_.get());
    throw failure(cause != nullptr ? cause : "it is cut short");
  }

  Error failure(std::string_view cause) const {
    return {ErrorKind::bad_input,
            fmt::format("{} cannot be unpacked: {}", file_.name(), storage::printable(cause)),
            "copy or download it again; or unpack it yourself, and import what it holds"};
  }

  InputFile& file_;
  std::string block_ = std::string(kArchiveBlock, '\0');
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  bool is_zip_ = false;
  bool has_members_ = false;
  PackedEnd end_;
  std::exception_ptr failure_;
};

void unpack(InputFile& file, Visit visit, int depth, std::vector<std::string>& passed_over) {
  if (!is_packed(file.peek(kMagicBytes))) return visit(file);
  if (depth == kMostNesting)
    throw Error(ErrorKind::limit, file.name() + " is packed more than 4 times over",
                "unpack it first");
  if (file.peek(kGzipOpening.size()) == kGzipOpening) {
    InputFile plain(file, {}, gunzip({}, std::bind_front(&InputFile::read, &file), file.name()));
    return unpack(plain, visit, depth + 1, passed_over);
  }
  Archive archive(file);
  bool found = false;
  while (const auto next = archive.next()) {
    const auto& [name, has_content] = *next;
    const std::string last = storage::lower_case(std::filesystem::path(name).filename().string());
    if (starts_with_any(name, {"[Content_Types].xml", "_rels/", "docProps/", "xl/"}) ||
        name == "mimetype")
      throw workbook(file.name());
    if (std::ranges::any_of(storage::split(name, '/'), is_hidden)) continue;
    const bool is_documentation =
        starts_with_any(last, {"readme", "license", "licence", "notice.", "meta."}) &&
        !last.ends_with(".csv");
    if (is_documentation || !has_content) {
      passed_over.push_back(name);
      continue;
    }
    InputFile member(file, name,
                     [&](char* into, std::size_t size) { return archive.read(into, size); });
    unpack(member, visit, depth + 1, passed_over);
    found = true;
  }
  if (!found)
    throw Error(ErrorKind::bad_input, file.name() + " holds no file of data",
                "check that it is the right archive");
}

}  // namespace

bool is_packed(std::string_view opening) {
  return is_zip(opening) || is_tar(opening) || opening.starts_with(kGzipOpening) ||
         filter_for(opening) != ARCHIVE_FILTER_NONE;
}

std::vector<std::string> for_each_unpacked(InputFile& file, Visit visit) {
  std::vector<std::string> passed_over;
  unpack(file, visit, 0, passed_over);
  return passed_over;
}

void require_text(std::string_view opening, const std::string& name) {
  if (opening.starts_with("\xd0\xcf\x11\xe0")) throw workbook(name);
  if (opening.starts_with("PAR1") && opening.size() > 4 &&
      static_cast<unsigned char>(opening[4]) < ' ' && opening[4] != '\t') {
    throw Error(
        ErrorKind::bad_input, name + " is a Parquet file",
        "write it as CSV first, as in: pandas.read_parquet(FILE).to_csv('edges.csv', index=False)");
  }
}

}  // namespace varve::io
