import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import { Explorer, useSelection } from "../components/explorer";
import { Findings } from "../components/findings";
import { Headline } from "../components/headline";
import { ResolverPicker, resolverName } from "../components/resolver-picker";
import { coreOf } from "../core/client";
import type { Route } from "../state/route";
import { useShared } from "../state/shared";
import { useResult } from "../state/use-result";

const SLOT = "lookup";

export function LookUp(_: { route: Route }): JSX.Element {
  const { settings, changeSettings } = useShared();
  const [form, setForm] = useState({ name: "", type: "" });
  const [request, setRequest] = useState<{ name: string; type: string; doh: string }>();
  const result = useResult(
    useCallback(
      () => request && coreOf(SLOT).call("lookUp", SLOT, request.name, request.type, { doh: request.doh }),
      [request],
    ),
  );
  const selection = useSelection(result.value);
  const submit = (event?: Event): void => {
    event?.preventDefault();
    setRequest({ ...form, doh: settings.resolver });
  };
  return (
    <>
      <form class="card padded row" onSubmit={submit}>
        <label class="field grow">
          Name
          <input
            required
            value={form.name}
            onInput={(event) => setForm({ ...form, name: event.currentTarget.value })}
          />
        </label>
        <label class="field">
          Type
          <input value={form.type} onInput={(event) => setForm({ ...form, type: event.currentTarget.value })} />
        </label>
        <ResolverPicker
          label="Resolver"
          url={settings.resolver}
          onChange={(resolver) => changeSettings({ resolver })}
        />
        <button type="submit">Look up</button>
      </form>
      {request && (
        <Headline
          report={result.value?.report}
          error={result.error}
          progress={result.busy ? `Asking ${resolverName(request.doh)}…` : undefined}
          onCancel={() => coreOf(SLOT).call("abort", SLOT)}
          onRetry={submit}
        />
      )}
      {result.value && <Findings report={result.value.report} onShow={selection.showPlace} />}
      {result.value && <Explorer opened={result.value} selection={selection} />}
    </>
  );
}
