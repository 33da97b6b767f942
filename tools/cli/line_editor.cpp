#include "tools/cli/line_editor.h"

#include <cerrno>
#include <clocale>
#include <cstdlib>

#include <histedit.h>

namespace varve::cli {

struct LineEditor::State {
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor{el_init("varve", stdin, stdout, stderr),
                                                        el_end};
  std::unique_ptr<History, void (*)(History*)> entries{history_init(), history_end};
  HistEvent event = {};
  std::string file;
  std::string prompt;
};

LineEditor::LineEditor() {
  static_cast<void>(std::setlocale(LC_CTYPE, ""));
  state_ = std::make_unique<State>();
  if (!state_->editor || !state_->entries) throw std::bad_alloc();
  EditLine* editor = state_->editor.get();
  char* (*prompt)(EditLine*) = [](EditLine* asking) {
    void* state = nullptr;
    el_get(asking, EL_CLIENTDATA, &state);
    return static_cast<State*>(state)->prompt.data();
  };
  el_set(editor, EL_CLIENTDATA, state_.get());
  el_set(editor, EL_PROMPT, prompt);
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_SIGNAL, 1);
  el_set(editor, EL_HIST, ::history, state_->entries.get());
  el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  ::history(state_->entries.get(), &state_->event, H_SETSIZE, 1000);
  if (const char* home = std::getenv("HOME")) state_->file = std::string(home) + "/.varve_history";
  ::history(state_->entries.get(), &state_->event, H_LOAD, state_->file.c_str());
}

LineEditor::~LineEditor() = default;

std::optional<std::string> LineEditor::read(std::string prompt) {
  state_->prompt = std::move(prompt);
  int count = 0;
  const char* line = el_gets(state_->editor.get(), &count);
  if (line != nullptr) return line;
  return count < 0 && errno == EINTR ? std::optional<std::string>("") : std::nullopt;
}

void LineEditor::remember(const std::string& entry) {
  ::history(state_->entries.get(), &state_->event, H_ENTER, entry.c_str());
  ::history(state_->entries.get(), &state_->event, H_SAVE, state_->file.c_str());
}

}  // namespace varve::cli
