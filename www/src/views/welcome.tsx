// What the Check view shows before there is anything to check.
import type { JSX } from "preact";
import type { Target } from "#core/dnssec_lens.js";
import { ResolverPicker } from "../components/resolver-picker";
import { useShared } from "../state/shared";
import { resolverName } from "../state/storage";
import { EXAMPLES } from "./examples";

/** index.html has the same line, for the moment before the script has loaded. */
export function Intro(): JSX.Element {
  return <h2 class="intro">Find out why DNSSEC fails, and how to fix it. Type a domain, or paste what you have.</h2>;
}

export function Welcome({ onExample }: { onExample(text: string): void }): JSX.Element {
  return (
    <div class="padded stack welcome">
      <h3>Try an example</h3>
      <div class="row">
        {Object.entries(EXAMPLES).map(([title, text]) => (
          <button key={title} type="button" onClick={() => onExample(text)}>
            {title}
          </button>
        ))}
      </div>
      <p class="muted">
        A domain gets a check-up of its web site, mail and certificates. Add a type, as in <code>example.com MX</code>,
        for just that answer. Anything else is checked as you type, and shown byte by byte.
      </p>
      <p class="muted">
        Everything is checked in this browser. Nothing leaves it unless you look something up. New to this?{" "}
        <a href="#learn=start">What DNSSEC is</a>
      </p>
    </div>
  );
}

/** A name was typed. It goes nowhere until the user says so. */
export function Offer({ target, onAccept }: { target: Target; onAccept(): void }): JSX.Element {
  const { settings, changeSettings } = useShared();
  const submit = (event: Event): void => {
    event.preventDefault();
    onAccept();
  };
  return (
    <form class="intro row fields" aria-label="Look up" onSubmit={submit}>
      <div class="grow wide">
        <h2>
          {target.is_checkup
            ? `Is ${target.name} healthy?`
            : `Does ${`${target.name} ${target.type}`.trim()} validate?`}
        </h2>
        <p class="muted fine">
          Press Enter. The name is sent to {resolverName(settings.resolver)}, and the signatures are checked here.
        </p>
      </div>
      <ResolverPicker label="Resolver" url={settings.resolver} onChange={(resolver) => changeSettings({ resolver })} />
      <button type="submit">{target.is_checkup ? "Check it" : "Look it up"}</button>
    </form>
  );
}
