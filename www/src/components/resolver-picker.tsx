import type { JSX } from "preact";
import { RESOLVERS } from "../state/storage";

export function ResolverPicker({
  label,
  url,
  onChange,
}: {
  label: string;
  url: string;
  onChange(url: string): void;
}): JSX.Element {
  const isListed = RESOLVERS.some((resolver) => resolver.url === url);
  return (
    <>
      <label class="field">
        {label}
        <select value={isListed ? url : ""} onChange={(event) => onChange(event.currentTarget.value)}>
          {RESOLVERS.map((resolver) => (
            <option key={resolver.url} value={resolver.url}>
              {resolver.name}
            </option>
          ))}
          <option value="">Custom URL…</option>
        </select>
      </label>
      {!isListed && (
        <label class="field grow">
          {label} URL
          <input
            type="url"
            required
            placeholder="https://resolver.example/dns-query"
            value={url}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
        </label>
      )}
    </>
  );
}
