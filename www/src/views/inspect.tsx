import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { EditorHandle } from "../components/editor";
import { Workbench } from "../components/workbench";
import type { Route } from "../state/route";
import { useShared } from "../state/shared";
import { EXAMPLES } from "./examples";

const NO_FILES: File[] = [];

export function Inspect(_: { route: Route }): JSX.Element {
  const editor = useRef<EditorHandle | null>(null);
  const [text, setText] = useState<string>(EXAMPLES[0].text);
  return (
    <Workbench
      slot="inspect"
      label="Input"
      text={text}
      files={NO_FILES}
      options={useShared().options}
      editor={editor}
      onChange={setText}
    />
  );
}
