#include "src/io/xml_reader.h"

#include <exception>
#include <memory>

#include <expat.h>
#include <fmt/format.h>

#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

/// No name or namespace holds it.
constexpr char kSpaceEnd = '\x1f';
constexpr int kDeepestXml = 256;

std::pair<std::string_view, std::string_view> space_and_name(std::string_view whole) {
  const std::size_t end = whole.rfind(kSpaceEnd);
  return {whole.substr(0, end == std::string_view::npos ? 0 : end), whole.substr(end + 1)};
}

class XmlParser {
 public:
  XmlParser(const std::string& file, XmlHandler& handler)
      : file_(file),
        handler_(handler),
        parser_(XML_ParserCreateNS("UTF-8", kSpaceEnd), XML_ParserFree) {
    XML_Parser parser = parser_.get();
    if (parser == nullptr) throw std::bad_alloc();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(
        parser,
        [](void* self, const char* name, const char** attributes) {
          guard(self, [&](XmlParser& own) { own.open(name, attributes); });
        },
        [](void* self, const char*) { guard(self, [](XmlParser& own) { own.close(); }); });
    XML_SetCharacterDataHandler(parser, [](void* self, const char* text, int size) {
      guard(self, [&](XmlParser& own) {
        own.handler_.take_text({text, static_cast<std::size_t>(size)});
      });
    });
    XML_SetEntityDeclHandler(parser, [](void* self, const char* name, int, const char*, int,
                                        const char*, const char*, const char*, const char*) {
      guard(self, [&](XmlParser& own) { own.refuse_entity(name); });
    });
    XML_SetSkippedEntityHandler(parser, [](void* self, const char* name, int) {
      guard(self, [&](XmlParser& own) { own.refuse_entity(name); });
    });
  }

  void feed(std::string_view text, bool last) {
    const XML_Status status =
        XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), last);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) {
      fail(ErrorKind::bad_input,
           fmt::format("the XML is malformed at column {}: {}",
                       XML_GetCurrentColumnNumber(parser_.get()) + 1,
                       XML_ErrorString(XML_GetErrorCode(parser_.get()))),
           last ? "if the file is cut short, copy or download it again; else correct it"
                : "correct it there");
    }
    since_tag_ += text.size();
    if (since_tag_ > storage::kMaxTextBytes + 2 * text.size())
      fail(ErrorKind::limit, "a tag or a text is longer than 64 MiB",
           "check that it is the right file");
  }

  std::size_t since_tag() const { return since_tag_; }

 private:
  /// An exception must not pass through Expat, which may call back a few more times after a stop.
  template <class Work>
  static void guard(void* self, const Work& work) {
    XmlParser& own = *static_cast<XmlParser*>(self);
    try {
      if (!own.failure_) work(own);
    } catch (...) {
      own.failure_ = std::current_exception();
      XML_StopParser(own.parser_.get(), XML_FALSE);
    }
  }

  std::uint64_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

  [[noreturn]] void fail(ErrorKind kind, const std::string& what, const char* hint) const {
    throw Error(kind, fmt::format("{}, line {}: {}", file_, line(), what), hint);
  }

  void refuse_entity(const char* name) const {
    fail(ErrorKind::bad_input,
         fmt::format("the entity {} is not expanded", storage::in_quotes(name)),
         "write its text in its place");
  }

  void open(const char* whole, const char** attributes) {
    if (++depth_ > kDeepestXml)
      fail(ErrorKind::limit, "elements are nested over 256 deep",
           "check that it is the right file");
    since_tag_ = 0;
    const auto [space, name] = space_and_name(whole);
    handler_.open({name, space, line(), attributes});
  }

  void close() {
    --depth_;
    since_tag_ = 0;
    handler_.close();
  }

  const std::string& file_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::exception_ptr failure_;
  int depth_ = 0;
  std::size_t since_tag_ = 0;
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute,
                                             std::string_view in_space) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (space_and_name(*pair) == std::pair(in_space, attribute)) return pair[1];
  }
  return std::nullopt;
}

void read_xml(TextDecoder& text, XmlHandler& handler, const std::function<void()>& on_progress) {
  XmlParser parser(text.file().name(), handler);
  std::string piece;
  for (bool last = false; !last;) {
    // Expat reads an unfinished tag again with each piece, so the pieces grow with it.
    piece.resize(std::clamp(parser.since_tag(), std::size_t{1} << 18, std::size_t{1} << 24));
    const std::size_t count = text.read(piece.data(), piece.size());
    last = count < piece.size();
    parser.feed({piece.data(), count}, last);
    on_progress();
  }
}

}  // namespace varve::io
