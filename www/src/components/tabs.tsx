import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";

interface Props {
  label: string;
  /** Tabs whose content is false or absent are left out. */
  tabs: Record<string, ComponentChildren>;
  chosen: string;
  onChoose(title: string): void;
  /** What goes at the end of the row of tabs. */
  tools?: ComponentChildren;
}

export function Tabs({ label, tabs, chosen, onChoose, tools }: Props): JSX.Element | null {
  const id = useId();
  const titles = Object.keys(tabs).filter((title) => tabs[title]);
  const active = titles.includes(chosen) ? chosen : titles[0];
  if (active === undefined) return tools ? <div class="tab-bar">{tools}</div> : null;
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    const next = (titles.indexOf(active) + step + titles.length) % titles.length;
    onChoose(titles[next] ?? active);
    document.getElementById(`${id}-${next}`)?.focus();
  };
  return (
    <>
      <div class="tab-bar">
        <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
          {titles.map((title, index) => (
            <button
              key={title}
              id={`${id}-${index}`}
              type="button"
              role="tab"
              aria-selected={title === active}
              tabIndex={title === active ? 0 : -1}
              onClick={() => onChoose(title)}
            >
              {title}
            </button>
          ))}
        </div>
        {tools}
      </div>
      <div
        key={active}
        class="tab-panel"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
        tabIndex={0}
        role="tabpanel"
        aria-labelledby={`${id}-${titles.indexOf(active)}`}
      >
        {tabs[active]}
      </div>
    </>
  );
}
