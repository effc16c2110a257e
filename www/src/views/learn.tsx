import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { EditorHandle } from "../components/editor";
import { Notice, TextField } from "../components/inputs";
import { Screen } from "../components/screen";
import { Sign } from "../components/status";
import { WithTerms } from "../components/terms";
import { CASES } from "../learn/cases";
import { LESSONS, type Lesson } from "../learn/lessons";
import { LAB_ANCHOR, sample } from "../learn/samples";
import { href, type Route } from "../state/route";
import { loadDraft, loadSolved, saveDraft, saveSolved } from "../state/storage";
import { useChecked } from "../state/use-checked";
import { Exercise } from "./exercise";
import { RolloverLesson } from "./rollover-lesson";

const NO_FILES: File[] = [];
const caseId = (index: number): string => `case-${index + 1}`;

type ExampleProps = Pick<Lesson, "id" | "place" | "picture" | "types"> & {
  text: string;
  puzzle?: { number: number; onDone(isSolved: boolean): void };
};

/** A live example. It has its own clock, anchor and types, so that it works the same for everyone. */
function Example({ id, text: original, place, picture, types: originalTypes, puzzle }: ExampleProps): JSX.Element {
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
    change(original);
    setTypes(originalTypes);
    setAt("");
  };
  const toolbar = (tools: JSX.Element): JSX.Element => (
    <div class="bar stack">
      <p class="row">
        <span class="grow muted">
          An example{original.includes(".test.") && ", from a private DNS with its own root"}. Edit it freely.
        </span>
        <button type="button" class="small" onClick={reset}>
          Reset
        </button>
        {tools}
      </p>
      {types !== undefined && <TextField label="Stanza" rows={4} value={types} onChange={setTypes} />}
    </div>
  );
  const work = useChecked("learn", text, NO_FILES, options);
  const { opened } = work;
  const cover: Parameters<typeof Screen>[0]["cover"] = puzzle && {
    top: false,
    side: ({ item }) => (opened ? <Exercise opened={opened} selected={item} {...puzzle} /> : false),
    showsRecords: true,
  };
  return (
    <Screen
      label="Example"
      {...{ text, editor, work, place, picture, cover, toolbar }}
      onChange={change}
      onCheckAt={setAt}
    />
  );
}

function Heading({ title, next }: { title: string; next?: [id: string, title: string] }): JSX.Element {
  return (
    <div class="row fine">
      <h2 class="grow">{title}</h2>
      <a href="#learn">All lessons and cases</a>
      {next && <a href={href("learn", next[0])}>Next: {next[1]}</a>}
    </div>
  );
}

function LessonPage({ lesson, number }: { lesson: Lesson; number: number }): JSX.Element {
  const next = LESSONS[number];
  return (
    <>
      <article class="card padded stack">
        <Heading
          title={`${number}. ${lesson.title}`}
          next={next ? [next.id, next.title] : [caseId(0), "the broken domains"]}
        />
        <div class="lesson">
          {lesson.paragraphs.map((paragraph) => (
            <p key={paragraph}>
              <WithTerms text={paragraph} />
            </p>
          ))}
          <p class="try">
            <strong>Try this.</strong> {lesson.tryThis}
          </p>
        </div>
      </article>
      {lesson.text === undefined ? <RolloverLesson /> : <Example {...lesson} text={lesson.text} />}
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
  const [outcome, setOutcome] = useState<"solved" | "revealed">();
  const next = CASES[index + 1];
  const onDone = (isSolved: boolean): void => {
    if (isSolved) saveSolved(name);
    setOutcome(isSolved ? "solved" : "revealed");
  };
  return (
    <>
      <article class="card padded stack">
        <Heading title={`Case ${index + 1}. ${title}`} next={next && [caseId(index + 1), next[1]]} />
        <p>{story}</p>
        {outcome === "solved" && <Notice tone="ok">Solved. {progress()}</Notice>}
      </article>
      <Example id={caseId(index)} text={sample(name)} puzzle={outcome ? undefined : { number: index, onDone }} />
    </>
  );
}

function progress(): string {
  const solved = loadSolved();
  return `You have solved ${CASES.filter(([name]) => solved.includes(name)).length} of ${CASES.length}.`;
}

function Contents(): JSX.Element {
  const solved = loadSolved();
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
          Made-up stories with real signatures, saved as evidence files. They work offline and never expire.{" "}
          {progress()}
        </p>
        <ol class="tiles">
          {CASES.map(([name, title, story], index) => (
            <li key={name} class="card padded">
              <a href={href("learn", caseId(index))}>
                Case {index + 1}. {title}
              </a>{" "}
              {solved.includes(name) && <Sign tone="ok" />}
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
