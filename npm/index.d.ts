/// <reference lib="esnext.disposable" />
export type * from "./dnssec_lens.js";
export {
  canonicalize,
  change,
  check,
  checkup,
  decodeBitmap,
  dsDigest,
  encodeBitmap,
  fetchType,
  keytag,
  lookup,
  nsec3Hash,
  parse,
} from "./dnssec_lens.js";
