import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { EditorHandle } from "../components/editor";
import { Notice, TextField } from "../components/inputs";
import { Workbench } from "../components/workbench";
import { CASES } from "../learn/cases";
import { GLOSSARY } from "../learn/glossary";
import { LESSONS, type Lesson } from "../learn/lessons";
import { LAB_ANCHOR, sample } from "../learn/samples";
import { href, type Route } from "../state/route";
import { loadDraft, saveDraft } from "../state/storage";

const NO_FILES: File[] = [];
const caseId = (index: number): string => `case-${index + 1}`;

type ExampleProps = Pick<Lesson, "id" | "text" | "place" | "picture" | "types"> & { cover?: ComponentChildren };

/** A live example. It has its own clock, anchor and types, so that it works the same for everyone. */
function Example({ id, text: original, place, picture, types: originalTypes, cover }: ExampleProps): JSX.Element {
  const editor = useRef<EditorHandle | null>(null);
  const [text, setText] = useState(() => loadDraft("learn", { [id]: original })[id] ?? original);
  const [types, setTypes] = useState(originalTypes);
  const [at, setAt] = useState("");
  const options = useMemo(() => ({ anchors: LAB_ANCHOR, types, at }), [types, at]);
  const change = (changed: string): void => {
    setText(changed);
    // Pasted text could hold a private key, and only the core can tell.
    if (!/priv/i.test(changed)) saveDraft("learn", { [id]: changed });
  };
  const reset = (): void => {
    editor.current?.replace(original);
    setTypes(originalTypes);
    setAt("");
  };
  const toolbar = (
    <div class="bar stack">
      <p class="row">
        <span class="grow muted">
          An example{original.includes(".test.") && ", from a private DNS with its own root"}. Edit it freely.
        </span>
        <button type="button" class="small" onClick={reset}>
          Reset
        </button>
      </p>
      {types !== undefined && <TextField label="Stanza" rows={4} value={types} onChange={setTypes} />}
    </div>
  );
  return (
    <Workbench
      slot="learn"
      label="Example"
      {...{ text, options, editor, place, picture, cover, toolbar }}
      files={NO_FILES}
      onChange={change}
      onCheckAt={setAt}
    />
  );
}

function Pager({ next }: { next?: [id: string, title: string] }): JSX.Element {
  return (
    <p class="row fine">
      <a class="grow" href="#learn">
        All lessons and cases
      </a>
      {next && <a href={href("learn", next[0])}>Next: {next[1]}</a>}
    </p>
  );
}

function LessonPage({ lesson, number }: { lesson: Lesson; number: number }): JSX.Element {
  const next = LESSONS[number];
  return (
    <>
      <article class="card padded stack">
        <Pager next={next ? [next.id, next.title] : [caseId(0), "the broken domains"]} />
        <div class="lesson">
          <div class="stack">
            <h2>
              {number}. {lesson.title}
            </h2>
            {lesson.paragraphs.map((paragraph) => (
              <p key={paragraph}>{paragraph}</p>
            ))}
            <p class="try">
              <strong>Try this.</strong> {lesson.tryThis}
            </p>
          </div>
          <dl class="terms">
            {lesson.terms.map((term) => (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{GLOSSARY[term]}</dd>
              </div>
            ))}
          </dl>
        </div>
      </article>
      <Example {...lesson} />
    </>
  );
}

function CasePage({
  index,
  details: [name, title, story],
}: {
  index: number;
  details: (typeof CASES)[number];
}): JSX.Element {
  const [isRevealed, setRevealed] = useState(false);
  const next = CASES[index + 1];
  const cover = !isRevealed && (
    <Notice tone="unknown" action={["Reveal the diagnosis", () => setRevealed(true)]}>
      What is wrong? Look through the records below, then check your answer.
    </Notice>
  );
  return (
    <>
      <article class="card padded stack">
        <Pager next={next && [caseId(index + 1), next[1]]} />
        <h2>
          Case {index + 1}. {title} <span class="badge">example</span>
        </h2>
        <p>{story}</p>
      </article>
      <Example id={caseId(index)} text={sample(name)} cover={cover} />
    </>
  );
}

function Contents(): JSX.Element {
  return (
    <>
      <section class="stack" aria-label="Lessons">
        <h2>Lessons</h2>
        <p class="muted">Each takes a few minutes, and has a live example that you can edit.</p>
        <ol class="tiles">
          {LESSONS.map(({ id, title, paragraphs }, index) => (
            <li key={id} class="card padded">
              <a href={href("learn", id)}>
                {index + 1}. {title}
              </a>
              <p class="muted fine">{paragraphs[0]?.split(/(?<=\.) /)[0]}</p>
            </li>
          ))}
        </ol>
      </section>
      <section class="stack" aria-label="Broken domains">
        <h2>Broken domains to diagnose</h2>
        <p class="muted">
          Made-up stories with real signatures, saved as evidence files. They work offline and never expire.
        </p>
        <ol class="tiles">
          {CASES.map(([name, title, story], index) => (
            <li key={name} class="card padded">
              <a href={href("learn", caseId(index))}>
                Case {index + 1}. {title}
              </a>
              <p class="muted fine">{story}</p>
            </li>
          ))}
        </ol>
      </section>
    </>
  );
}

export function Learn({ route: { argument } }: { route: Route }): JSX.Element {
  const [lessonIndex, caseIndex] = [
    LESSONS.findIndex(({ id }) => id === argument),
    CASES.findIndex((_, index) => caseId(index) === argument),
  ];
  const [lesson, details] = [LESSONS[lessonIndex], CASES[caseIndex]];
  if (lesson) return <LessonPage key={argument} lesson={lesson} number={lessonIndex + 1} />;
  return details ? <CasePage key={argument} index={caseIndex} details={details} /> : <Contents />;
}
