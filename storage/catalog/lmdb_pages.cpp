// The layouts are those of LMDB's data version 1, on a 64-bit machine.
#include "storage/catalog/lmdb_pages.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <vector>

#include "storage/util/bytes.h"
#include "storage/util/text.h"

namespace varve::storage::lmdb_pages {
namespace {

using PageNumber = std::uint64_t;

constexpr PageNumber kNoPage = UINT64_MAX;
constexpr PageNumber kHeaderPages = 2;
constexpr std::uint16_t kMaxDepth = 32;

struct PageStart {
  enum Kind : std::uint16_t { kBranch = 1, kLeaf = 2, kOverflow = 4, kHeader = 8 };

  PageNumber number;
  std::uint16_t unused;
  Kind kind;
  std::uint16_t lower;  ///< The free space; or, together, the length of an overflow in pages.
  std::uint16_t upper;
};

struct Tree {
  static constexpr std::uint16_t kFreeListFlags = 0x4008;

  std::uint32_t page_size;  ///< In the free list's alone.
  std::uint16_t flags;
  std::uint16_t depth;
  std::array<std::uint64_t, 3> page_counts;
  std::uint64_t entries;
  PageNumber root;
};

struct HeaderPage {
  static constexpr std::uint32_t kMagic = 0xBEEFC0DE;

  PageStart start;
  std::uint32_t magic;
  std::uint32_t version;
  std::array<std::uint64_t, 2> mapping;
  Tree free_list;  ///< From a commit's number to the pages that it freed.
  Tree tables;
  PageNumber last_page;
  std::uint64_t commit;
};

struct Node {
  enum Flags : std::uint16_t { kPlain = 0, kOverflows = 1, kIsTable = 2 };

  std::uint32_t size;  ///< Of the value. In a branch, with `flags` above it, the child page.
  std::uint16_t flags;
  std::string key;
  std::string value;

  PageNumber child() const { return PageNumber{flags} << 32 | size; }
};

template <class T>
T decoded(std::string_view bytes) {
  return ByteReader(bytes).raw<T>();
}

/// The file's two header pages, and its other pages by number.
class Pages {
 public:
  explicit Pages(const File& file) : file_(file) {
    if (file.size() == 0) throw damaged(in_quotes(file.path().string()) + " is empty");
    headers_[0] = read_header(0);
    page_size_ = headers_[0].free_list.page_size;
    require(std::has_single_bit(page_size_) && page_size_ >= 512 && page_size_ <= 32768, 0);
    headers_[1] = read_header(1);
    require(headers_[1].free_list.page_size == page_size_, 1);
  }

  const HeaderPage& newest() const { return headers_.at(headers_[0].commit < headers_[1].commit); }
  const HeaderPage& older() const { return headers_.at(headers_[0].commit >= headers_[1].commit); }
  std::size_t page_size() const { return page_size_; }
  PageNumber stored() const { return file_.size() / page_size_; }

  void require(bool holds, PageNumber page) const {
    if (holds) return;
    throw damaged(
        fmt::format("page {} of {} is malformed", page, in_quotes(file_.path().string())));
  }

  std::string read(PageNumber first, std::size_t bytes) const {
    require(first <= UINT32_MAX * PageNumber{256}, first);
    std::string read = file_.read_at(first * page_size_, bytes);
    if (read.size() < bytes) throw cut_short();
    return read;
  }

  Error cut_short() const { return damaged(in_quotes(file_.path().string()) + " is cut short"); }

  /// They must fill the end of the page exactly.
  std::vector<Node> nodes(PageNumber number, bool leaf) const {
    const std::string page = read(number, page_size_);
    const auto start = decoded<PageStart>(page);
    require(start.number == number &&
                start.kind == (leaf ? PageStart::kLeaf : PageStart::kBranch) &&
                start.lower > sizeof start && start.lower % 2 == 0 && start.lower <= start.upper &&
                start.upper <= page_size_,
            number);
    std::vector<Node> nodes;
    std::size_t used = 0;
    for (std::size_t at = sizeof start; at < start.lower; at += 2) {
      const auto offset = decoded<std::uint16_t>(std::string_view(page).substr(at));
      require(offset >= start.upper && offset + std::size_t{8} <= page_size_, number);
      ByteReader in(std::string_view(page).substr(offset));
      Node& node =
          nodes.emplace_back(Node{in.raw<std::uint32_t>(), in.raw<std::uint16_t>(), {}, {}});
      const std::size_t key_size = in.raw<std::uint16_t>();
      std::size_t value_size = node.flags == Node::kOverflows ? sizeof(PageNumber) : node.size;
      if (!leaf) value_size = 0;
      require(key_size + value_size <= in.rest().size(), number);
      node.key = in.rest().substr(0, key_size);
      node.value = in.rest().substr(key_size, value_size);
      used += (8 + key_size + value_size + 1) / 2 * 2;
    }
    require(used == page_size_ - start.upper, number);
    return nodes;
  }

 private:
  HeaderPage read_header(PageNumber number) const {
    const auto header = decoded<HeaderPage>(read(number, sizeof(HeaderPage)));
    if (header.magic != HeaderPage::kMagic || header.version != 1) {
      throw damaged(in_quotes(file_.path().string()) + " does not start as a catalogue does");
    }
    require(header.start.kind == PageStart::kHeader, number);
    return header;
  }

  const File& file_;
  std::array<HeaderPage, 2> headers_ = {};
  std::size_t page_size_ = 0;
};

/// Claims each page for one use.
class PageWalk {
 public:
  explicit PageWalk(const Pages& pages) : pages_(pages) {}

  void run() {
    const HeaderPage& header = pages_.newest();
    // The last pages may be free and never written, but each free page takes 8 bytes to list.
    if (header.last_page / pages_.page_size() > pages_.stored()) throw pages_.cut_short();
    claimed_.resize(header.last_page + 1);
    claim(0, kHeaderPages);
    walk_tree(header.tables, Contents::tables);
    walk_tree(header.free_list, Contents::free_pages);
    const auto lost = std::ranges::find(claimed_, false);
    pages_.require(lost == claimed_.end(), static_cast<PageNumber>(lost - claimed_.begin()));
  }

 private:
  enum class Contents { tables, free_pages, records };

  struct Position {
    Contents contents;
    std::uint64_t entries = 0;
    std::optional<std::string> last_key = {};  ///< Of a leaf or a branch, whichever came last.
    bool after_branch_key = false;
  };

  void claim(PageNumber first, std::uint64_t count) {
    pages_.require(first < claimed_.size() && count <= claimed_.size() - first, first);
    for (PageNumber page = first; page < first + count; ++page) {
      pages_.require(claimed_[page] == 0, page);
      claimed_[page] = 1;
    }
  }

  void walk_tree(const Tree& tree, Contents contents) {
    const std::uint16_t flags = contents == Contents::free_pages ? Tree::kFreeListFlags : 0;
    pages_.require(tree.flags == flags && tree.depth <= kMaxDepth &&
                       (tree.depth == 0) == (tree.root == kNoPage),
                   tree.root);
    Position position{contents};
    if (tree.depth > 0) walk(tree.root, tree.depth, position);
    pages_.require(position.entries == tree.entries, tree.root);
  }

  /// A leaf's key may equal the branch's key just before it. All others rise.
  void pass_key(std::string key, bool leaf, PageNumber page, Position& position) const {
    if (position.contents == Contents::free_pages) std::ranges::reverse(key);
    const bool repeats = leaf && position.after_branch_key && position.last_key == key;
    pages_.require(position.last_key < key || repeats, page);
    position.last_key = std::move(key);
    position.after_branch_key = !leaf;
  }

  void walk(PageNumber page, unsigned depth, Position& position) {
    claim(page, 1);
    const bool leaf = depth == 1;
    const std::vector<Node> nodes = pages_.nodes(page, leaf);
    for (const Node& node : nodes) {
      if (leaf || &node != nodes.data()) pass_key(node.key, leaf, page, position);
      if (!leaf) {
        walk(node.child(), depth - 1, position);
        continue;
      }
      ++position.entries;
      take_value(node, page, position.contents);
    }
  }

  void take_value(const Node& node, PageNumber page, Contents contents) {
    if (contents == Contents::tables) {
      pages_.require(node.flags == Node::kIsTable && node.size == sizeof(Tree), page);
      return walk_tree(decoded<Tree>(node.value), Contents::records);
    }
    pages_.require(node.flags == Node::kPlain || node.flags == Node::kOverflows, page);
    const std::string value =
        node.flags == Node::kPlain ? node.value : overflow(node, contents == Contents::free_pages);
    if (contents != Contents::free_pages) return;
    pages_.require(value.size() >= sizeof(PageNumber), page);
    ByteReader in(value);
    const auto count = in.raw<std::uint64_t>();
    pages_.require(count <= in.rest().size() / sizeof(PageNumber), page);
    for (std::uint64_t i = 0; i < count; ++i) claim(in.raw<PageNumber>(), 1);
  }

  std::string overflow(const Node& node, bool with_value) {
    const auto first = decoded<PageNumber>(node.value);
    const auto start = decoded<PageStart>(pages_.read(first, sizeof(PageStart)));
    const std::uint64_t count = std::uint64_t{start.upper} << 16 | start.lower;
    const std::size_t bytes = sizeof start + node.size;
    pages_.require(start.number == first && start.kind == PageStart::kOverflow &&
                       bytes <= count * pages_.page_size(),
                   first);
    claim(first, count);
    if (first + count > pages_.stored()) throw pages_.cut_short();
    return with_value ? pages_.read(first, bytes).substr(sizeof start) : "";
  }

  const Pages& pages_;
  std::vector<char> claimed_;
};

/// The newest commit that a header's free list knows, or 0 where it cannot be read.
std::uint64_t last_freeing_commit(const Pages& pages, const Tree& free_list) try {
  if (free_list.depth == 0 || free_list.depth > kMaxDepth) return 0;
  PageNumber page = free_list.root;
  for (unsigned depth = free_list.depth; depth > 1; --depth)
    page = pages.nodes(page, false).back().child();
  return decoded<std::uint64_t>(pages.nodes(page, true).back().key);
} catch (const Error&) {
  return 0;
}

void check_headers_of(const Pages& pages) {
  const HeaderPage& newest = pages.newest();
  const PageNumber page = newest.commit % 2;
  pages.require(newest.free_list.flags == Tree::kFreeListFlags && newest.tables.flags == 0 &&
                    newest.commit == pages.older().commit + 1,
                page);
  // Damage to the newest commit's number could make LMDB fall back on the one before in silence.
  pages.require(last_freeing_commit(pages, pages.older().free_list) <= newest.commit, 1 - page);
}

}  // namespace

std::uint64_t newest_commit(const File& file) { return Pages(file).newest().commit; }

void check_header(const File& file) {
  const Pages pages(file);
  check_headers_of(pages);
  // LMDB never writes a last page that it freed at once, so a short file may still be whole.
  if (pages.stored() <= pages.newest().last_page) PageWalk(pages).run();
}

void forget_failed_commit(File file) {
  const Pages pages(file);
  if (last_freeing_commit(pages, pages.older().free_list) <= pages.newest().commit) return;
  HeaderPage spare = pages.newest();
  spare.start.number = --spare.commit % 2;
  file.write_at(spare.start.number * pages.page_size(), ByteWriter().raw(spare).bytes());
  file.sync();
}

void check_all(const File& file) {
  const Pages pages(file);
  check_headers_of(pages);
  PageWalk(pages).run();
}

}  // namespace varve::storage::lmdb_pages
