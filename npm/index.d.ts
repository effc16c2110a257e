export type * from "./dnssec_lens.js";
export {
  canonicalize,
  check,
  decodeBitmap,
  dsDigest,
  encodeBitmap,
  keytag,
  lookup,
  parse,
} from "./dnssec_lens.js";
