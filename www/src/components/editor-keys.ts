// The keys of a plain text box. CodeMirror's own keymaps indent by syntax, which brings a parser framework into the
// download; and in a zone file, indenting a new line would give it the previous line's owner.
import * as command from "@codemirror/commands";
import type { Command, KeyBinding } from "@codemirror/view";

const bind = (keys: Pick<KeyBinding, "key" | "mac">, run: Command, shift?: Command): KeyBinding => ({
  ...keys,
  run,
  shift,
  preventDefault: true,
});

/** Left to the browser, deleting at the edge of the drawn lines would take all the undrawn ones with it. */
function erase(step: "moveByChar" | "moveByGroup" | "moveToLineBoundary", isForward: boolean): Command {
  return (view) => {
    const { main } = view.state.selection;
    const ends = main.empty ? [main.head, view[step](main, isForward).head] : [main.from, main.to];
    const changes = { from: Math.min(...ends), to: Math.max(...ends) };
    view.dispatch({ changes, scrollIntoView: true, userEvent: "delete" });
    return true;
  };
}

export const KEYS: KeyBinding[] = [
  bind({ key: "ArrowLeft" }, command.cursorCharLeft, command.selectCharLeft),
  bind({ key: "ArrowRight" }, command.cursorCharRight, command.selectCharRight),
  bind({ key: "ArrowUp" }, command.cursorLineUp, command.selectLineUp),
  bind({ key: "ArrowDown" }, command.cursorLineDown, command.selectLineDown),
  bind({ key: "Mod-ArrowLeft", mac: "Alt-ArrowLeft" }, command.cursorGroupLeft, command.selectGroupLeft),
  bind({ key: "Mod-ArrowRight", mac: "Alt-ArrowRight" }, command.cursorGroupRight, command.selectGroupRight),
  bind({ key: "PageUp" }, command.cursorPageUp, command.selectPageUp),
  bind({ key: "PageDown" }, command.cursorPageDown, command.selectPageDown),
  bind({ key: "Home" }, command.cursorLineBoundaryBackward, command.selectLineBoundaryBackward),
  bind({ key: "End" }, command.cursorLineBoundaryForward, command.selectLineBoundaryForward),
  bind({ key: "Mod-Home" }, command.cursorDocStart, command.selectDocStart),
  bind({ key: "Mod-End" }, command.cursorDocEnd, command.selectDocEnd),
  bind({ mac: "Cmd-ArrowUp" }, command.cursorDocStart, command.selectDocStart),
  bind({ mac: "Cmd-ArrowDown" }, command.cursorDocEnd, command.selectDocEnd),
  bind({ key: "Mod-a" }, command.selectAll),
  bind({ key: "Enter" }, command.insertNewline, command.insertNewline),
  bind({ key: "Backspace" }, erase("moveByChar", false), erase("moveByChar", false)),
  bind({ key: "Delete" }, erase("moveByChar", true)),
  bind({ key: "Mod-Backspace", mac: "Alt-Backspace" }, erase("moveByGroup", false)),
  bind({ key: "Mod-Delete", mac: "Alt-Delete" }, erase("moveByGroup", true)),
  bind({ mac: "Mod-Backspace" }, erase("moveToLineBoundary", false)),
  bind({ mac: "Mod-Delete" }, erase("moveToLineBoundary", true)),
  ...command.historyKeymap,
];
