// The public functions. The generated module also exports what only the page needs.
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
