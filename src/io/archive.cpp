#include "src/io/archive.h"

#include <algorithm>
#include <array>
#include <exception>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include "src/io/gzip.h"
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

bool is_hidden(std::string_view name) {
  return name == "__MACOSX" || (name.starts_with('.') && name != "." && name != "..");
}

class Archive {
 public:
  explicit Archive(InputFile& file) : file_(file), archive_(archive_read_new(), archive_read_free) {
    archive* const reader = archive_.get();
    if (reader == nullptr) throw std::bad_alloc();
    const std::string_view opening = file.peek(kMagicBytes);
    has_members_ = is_zip(opening) || is_tar(opening);
    // A zip file's directory is at its end, and only that shows whether it is whole.
    if (is_zip(opening) && file.is_plain_file()) {
      archive_read_support_format_zip_seekable(reader);
      check(archive_read_open_filename(reader, file.path().c_str(), kArchiveBlock));
      return;
    }
    if (has_members_) {
      archive_read_support_format_zip_streamable(reader);
      archive_read_support_format_tar(reader);
    } else {
      // Asking for all filters would let it start other programs.
      for (const auto support : {archive_read_support_filter_zstd, archive_read_support_filter_xz,
                                 archive_read_support_filter_bzip2}) {
        support(reader);
      }
      archive_read_support_format_raw(reader);
    }
    check(archive_read_open(reader, this, nullptr, fill, nullptr));
  }

  /// The name of the next regular file, which is empty for a stream without members.
  std::optional<std::string> next() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (status != ARCHIVE_WARN) check(status);  // A warning is about the spelling of a name.
      if (!has_members_) return "";
      const char* name = archive_entry_pathname(entry);
      if (archive_entry_filetype(entry) == AE_IFREG) return name != nullptr ? name : "a member";
    }
  }

  std::size_t read(char* into, std::size_t size) {
    const la_ssize_t count = archive_read_data(archive_.get(), into, size);
    check(static_cast<int>(std::min<la_ssize_t>(count, 0)));
    return static_cast<std::size_t>(count);
  }

 private:
  static la_ssize_t fill(archive* /*reader*/, void* self, const void** bytes) {
    Archive& own = *static_cast<Archive*>(self);
    try {
      *bytes = own.block_.data();
      return static_cast<la_ssize_t>(own.file_.read(own.block_.data(), own.block_.size()));
    } catch (...) {
      own.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    const char* cause = archive_error_string(archive_.get());
    throw Error(ErrorKind::bad_input,
                fmt::format("{} cannot be unpacked: {}", file_.name(),
                            storage::printable(cause != nullptr ? cause : "it is cut short")),
                "copy or download it again; or unpack it yourself, and import what it holds");
  }

  InputFile& file_;
  std::string block_ = std::string(kArchiveBlock, '\0');
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  bool has_members_ = false;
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
  while (const auto name = archive.next()) {
    const std::string last = storage::lower_case(std::filesystem::path(*name).filename().string());
    if (starts_with_any(*name, {"[Content_Types].xml", "_rels/", "docProps/", "xl/"}) ||
        *name == "mimetype")
      throw workbook(file.name());
    if (std::ranges::any_of(storage::split(*name, '/'), is_hidden)) continue;
    if (starts_with_any(last, {"readme", "license", "licence", "notice.", "meta."}) &&
        !last.ends_with(".csv")) {
      passed_over.push_back(*name);
      continue;
    }
    InputFile member(file, *name,
                     [&](char* into, std::size_t size) { return archive.read(into, size); });
    unpack(member, visit, depth + 1, passed_over);
    found = true;
  }
  if (!found)
    throw Error(ErrorKind::bad_input, file.name() + " holds no file of data",
                "check that it is the right archive");
  // The checksum of a packed tar file comes after the end of its members.
  for (std::array<char, 4096> rest;
       !file.is_plain_file() && file.read(rest.data(), rest.size()) > 0;) {
  }
}

}  // namespace

bool is_packed(std::string_view opening) {
  const bool bzip2 =
      opening.starts_with("BZh") && opening.size() > 10 && opening.substr(4).starts_with("1AY&SY");
  return is_zip(opening) || is_tar(opening) || bzip2 ||
         starts_with_any(opening, {"\x28\xb5\x2f\xfd", "\xfd\x37zXZ", kGzipOpening});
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
