import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import { Notice, TextField } from "../components/inputs";
import { WorkingSteps } from "../components/workings";
import { coreOf } from "../core/cores";
import { useResult } from "../state/use-result";

export function HashCalculator(): JSX.Element {
  const [form, setForm] = useState({ name: "www.example.com", salt: "", iterations: "0" });
  const { value, error } = useResult(
    useCallback(() => {
      const iterations = /^\d{0,5}$/.test(form.iterations) ? Number(form.iterations) : Number.NaN;
      if (!(iterations <= 65535)) return Promise.reject(new Error("Iterations must be a number from 0 to 65535."));
      return coreOf("build").call("nsec3Hash", form.name, form.salt, iterations);
    }, [form]),
  );
  return (
    <section class="card padded stack" aria-label="NSEC3 hash calculator">
      <h2>NSEC3 hash calculator</h2>
      <div class="row fields">
        <TextField
          class="grow wide"
          label="Name to hash"
          value={form.name}
          onChange={(name) => setForm({ ...form, name })}
        />
        <TextField
          class="grow"
          label="Salt in hex"
          placeholder="none"
          value={form.salt}
          onChange={(salt) => setForm({ ...form, salt })}
        />
        <TextField
          class="narrow"
          label="Extra rounds"
          value={form.iterations}
          onChange={(iterations) => setForm({ ...form, iterations })}
        />
      </div>
      {error && <Notice tone="error">{error}</Notice>}
      {value && <WorkingSteps working={value.working} />}
    </section>
  );
}
