import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

interface Props {
  /** The text, or a way to make it. */
  text: string | (() => Promise<string>);
  /** What is copied, for screen readers. */
  what?: string;
  label?: string;
}

export function Copy({ text, what, label = "Copy" }: Props): JSX.Element {
  const [outcome, setOutcome] = useState("");
  useEffect(() => {
    const timer = outcome ? setTimeout(() => setOutcome(""), 2000) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(typeof text === "string" ? text : await text());
      setOutcome("Copied");
    } catch {
      setOutcome("Could not copy");
    }
  };
  return (
    <button type="button" class="small" aria-live="polite" onClick={copy}>
      {outcome || label}
      {what && <span class="unseen"> {what}</span>}
    </button>
  );
}

/** A line of text with a button that copies it. */
export function Copyable({ text, what }: { text: string; what: string }): JSX.Element {
  return (
    <div class="copyable">
      <code>{text}</code>
      <Copy text={text} what={what} />
    </div>
  );
}
