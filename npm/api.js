// The public functions. The generated module also exports what only the page needs.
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
