// The keys of a plain text box. CodeMirror's own keymaps indent by syntax, which brings a parser framework into the
// download; and in a zone file, indenting a new line would give it the previous line's owner.
import * as command from "@codemirror/commands";
import type { Command, EditorView, KeyBinding } from "@codemirror/view";

/** With Shift, a move selects. */
const move = (keys: Pick<KeyBinding, "key" | "mac">, run: Command, shift: Command): KeyBinding => ({
  ...keys,
  run,
  shift,
  preventDefault: true,
});

export const KEYS: KeyBinding[] = [
  move({ key: "ArrowLeft" }, command.cursorCharLeft, command.selectCharLeft),
  move({ key: "ArrowRight" }, command.cursorCharRight, command.selectCharRight),
  move({ key: "ArrowUp" }, command.cursorLineUp, command.selectLineUp),
  move({ key: "ArrowDown" }, command.cursorLineDown, command.selectLineDown),
  move({ key: "Mod-ArrowLeft", mac: "Alt-ArrowLeft" }, command.cursorGroupLeft, command.selectGroupLeft),
  move({ key: "Mod-ArrowRight", mac: "Alt-ArrowRight" }, command.cursorGroupRight, command.selectGroupRight),
  move({ key: "PageUp" }, command.cursorPageUp, command.selectPageUp),
  move({ key: "PageDown" }, command.cursorPageDown, command.selectPageDown),
  move({ key: "Home" }, command.cursorLineBoundaryBackward, command.selectLineBoundaryBackward),
  move({ key: "End" }, command.cursorLineBoundaryForward, command.selectLineBoundaryForward),
  move({ key: "Mod-Home" }, command.cursorDocStart, command.selectDocStart),
  move({ key: "Mod-End" }, command.cursorDocEnd, command.selectDocEnd),
  move({ mac: "Cmd-ArrowUp" }, command.cursorDocStart, command.selectDocStart),
  move({ mac: "Cmd-ArrowDown" }, command.cursorDocEnd, command.selectDocEnd),
  { key: "Mod-a", run: command.selectAll },
  { key: "Enter", run: command.insertNewline, shift: command.insertNewline },
  { key: "Backspace", run: deleteSelection, shift: deleteSelection },
  { key: "Delete", run: deleteSelection },
  ...command.historyKeymap,
];

/** The browser deletes single characters and words itself, but sees only the drawn part of a long selection. */
function deleteSelection(view: EditorView): boolean {
  if (view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(""), { scrollIntoView: true, userEvent: "delete.selection" });
  return true;
}
