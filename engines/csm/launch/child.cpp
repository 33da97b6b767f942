#include "engines/csm/launch/child.h"

#include <csignal>
#include <thread>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve::engines {

std::optional<std::filesystem::path> find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  for (const std::string_view folder :
       storage::split(name.find('/') == std::string::npos && path != nullptr ? path : ".", ':')) {
    const auto file =
        std::filesystem::absolute(std::filesystem::path(folder.empty() ? "." : folder) / name)
            .lexically_normal();
    std::error_code missing;
    if (std::filesystem::is_regular_file(file, missing) && ::access(file.c_str(), X_OK) == 0)
      return file;
  }
  return std::nullopt;
}

Child::Child(const std::vector<std::string>& words) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = const_cast<char*>(words[i].c_str());
  // Sockets, unlike pipes, can be written to without the risk of SIGPIPE.
  std::array<int, 3> far = {-1, -1, -1};
  bool is_ready = true;
  for (std::size_t i = 0; i < far.size() && is_ready; ++i) {
    std::array<int, 2> ends = {-1, -1};
    is_ready = ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
    sockets_.at(i) = ends[0];
    far.at(i) = ends[1];
  }
  const pid_t parent = ::getpid();
  if (is_ready) pid_ = ::fork();
  if (pid_ == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    for (std::size_t i = 0; i < far.size(); ++i) ::dup2(far[i], static_cast<int>(i));
    if (::getppid() == parent) ::execv(arguments[0], arguments.data());
    ::_exit(127);
  }
  const int failure = errno;
  for (const int socket : far) ::close(socket);
  if (pid_ > 0) return;
  for (const int socket : sockets_) ::close(socket);
  throw storage::io_error("start", words.front(), failure);
}

Child::~Child() {
  constexpr int kGraceSteps = 500;
  if (!has_ended()) ::kill(pid_, SIGTERM);
  for (int step = 0; !has_ended(); ++step) {
    for (const std::size_t stream : {1, 2}) read_lines(stream, [](std::string_view) {});
    if (step == kGraceSteps) ::kill(pid_, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  for (const int socket : sockets_) ::close(socket);
}

bool Child::has_ended() {
  if (pid_ > 0 && ::waitpid(pid_, &status_, WNOHANG) != 0) pid_ = -1;
  return pid_ < 0;
}

bool Child::read_lines(std::size_t stream, storage::FunctionRef<void(std::string_view)> on_line) {
  std::array<char, std::size_t{64} << 10> buffer;
  const ssize_t count = sockets_.at(stream) < 0 ? -1
                                                : ::recv(sockets_.at(stream), buffer.data(),
                                                         buffer.size(), MSG_DONTWAIT);
  if (count == 0) ::close(std::exchange(sockets_.at(stream), -1));
  if (count <= 0) return false;
  std::string& unread = unread_.at(stream).append(buffer.data(), static_cast<std::size_t>(count));
  std::size_t done = 0;
  for (std::size_t end = unread.find('\n'); end != std::string::npos; end = unread.find('\n', done))
    on_line(std::string_view(unread).substr(0, end).substr(std::exchange(done, end + 1)));
  unread.erase(0, done);
  return true;
}

void Child::end_input() { ::shutdown(sockets_[0], SHUT_WR); }

bool Child::step(OnLine on_output, OnLine on_error) {
  std::array<pollfd, 3> waits = {{{input_.empty() ? -1 : sockets_[0], POLLOUT, 0},
                                  {sockets_[1], POLLIN, 0},
                                  {sockets_[2], POLLIN, 0}}};
  ::poll(waits.data(), waits.size(), sockets_[1] < 0 ? 2 : 100);
  if (waits[0].revents != 0) {
    const ssize_t count =
        ::send(sockets_[0], input_.data(), input_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (count >= 0 || errno != EAGAIN)
      input_.erase(0, count < 0 ? input_.size() : static_cast<std::size_t>(count));
  }
  bool goes_on = !has_ended();
  goes_on |= read_lines(1, on_output);
  goes_on |= read_lines(2, on_error);
  if (goes_on) return true;
  on_output(std::exchange(unread_[1], {}));
  on_error(std::exchange(unread_[2], {}));
  return false;
}

bool Child::has_succeeded() const {
  return pid_ < 0 && WIFEXITED(status_) && WEXITSTATUS(status_) == 0;
}

}  // namespace varve::engines
