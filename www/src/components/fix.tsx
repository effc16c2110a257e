import type { JSX } from "preact";
import type { Actor, RegistrarFields, ReportedFinding } from "#core/dnssec_lens.js";
import { Copy, Copyable } from "./copy";
import { WithTerms } from "./terms";

const ACTORS: Record<Actor, string> = {
  registrar: "Fix at the registrar",
  "dns-host": "Fix at the DNS host",
  parent: "For the parent zone's operator to fix",
  resolver: "Fix at the resolver",
  input: "Fix in the input",
};

function FormFields({ fields }: { fields: RegistrarFields }): JSX.Element {
  const values = {
    "Key tag": fields.key_tag,
    Algorithm: fields.algorithm,
    "Digest type": fields.digest_type,
    Digest: fields.digest,
  };
  return (
    <dl class="registrar-fields">
      {Object.entries(values).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            <code>{value}</code>
            <Copy text={`${value}`} what={label} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Who must do what, with what they need for it. */
export function Fix({ finding }: { finding: ReportedFinding }): JSX.Element {
  const { actor, fix, replacement, registrar_fields, message_to_send } = finding;
  const who = message_to_send && actor !== "parent" ? "For another domain's operator to fix" : ACTORS[actor];
  return (
    <>
      {fix && (
        <p>
          <strong>{who}:</strong> <WithTerms text={fix} />
        </p>
      )}
      {registrar_fields ? (
        <FormFields fields={registrar_fields} />
      ) : (
        replacement && <Copyable text={replacement} what="the corrected record" />
      )}
      {message_to_send && <Copyable text={message_to_send} what="the message to send" />}
    </>
  );
}
