import type { ComponentChildren, JSX } from "preact";
import { useId, useRef } from "preact/hooks";

const WIDTH = 256;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

/** A button that opens a list of buttons. Arrow keys only move among them: nothing happens until one is pressed. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const place = ({ currentTarget }: Event): void => {
    const { left, bottom } = (currentTarget as HTMLElement).getBoundingClientRect();
    const inView = Math.max(0, Math.min(left, document.documentElement.clientWidth - WIDTH - 8));
    Object.assign(list.current?.style ?? {}, {
      width: `${WIDTH}px`,
      left: `${inView + scrollX}px`,
      top: `${bottom + scrollY + 4}px`,
    });
  };
  const move = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step || !list.current) return;
    event.preventDefault();
    if (!list.current.matches(":popover-open")) (event.currentTarget as HTMLElement).click();
    const items = [...list.current.querySelectorAll("button")];
    const position = items.indexOf(event.target as HTMLButtonElement);
    items.at(position < 0 ? Math.min(0, step) : (position + step) % items.length)?.focus();
  };
  // A button that says how it went, as Copy does, needs to stay in view.
  const close = ({ target }: Event): void => {
    if ((target as HTMLElement).matches("button:not([aria-live])")) list.current?.hidePopover();
  };
  return (
    <>
      <button type="button" class="small opens-menu" popovertarget={id} onClick={place} onKeyDown={move}>
        {label}
      </button>
      <div
        ref={list}
        id={id}
        popover="auto"
        class="menu card"
        role="toolbar"
        aria-label={label}
        aria-orientation="vertical"
        onClick={close}
        onKeyDown={move}
      >
        {children}
      </div>
    </>
  );
}
