// The changes under test: for each kind, the safe way step by step, and shortcuts that break someone.

/** All different, so that a time at risk shows which record it comes from. */
export const TTL = { ds: 14_400, noDs: 3000, keys: 7200, data: 1800, denial: 900 };

/**
 * Keys are listed by label. A label that starts with Z is a ZSK's, and any other has the SEP flag. One that ends in
 * "e" is an Ed25519 key's, and any other an ECDSA key's.
 */
export interface State {
  ds: string[];
  keys: string[];
  signsKeys: string[];
  signsData: string[];
  host: string;
}

export interface Step {
  title: string;
  zone: string;
  before: State;
  after: State;
  /** Only for an unsafe step. */
  atRisk?: number;
}

function state(ds: string, keys: string, signsKeys: string, signsData: string, host = "old-host"): State {
  const labels = (text: string) => text.split(" ").filter(Boolean);
  return { ds: labels(ds), keys: labels(keys), signsKeys: labels(signsKeys), signsData: labels(signsData), host };
}

const UNSIGNED = state("", "", "", "");
const NO_DS = state("", "K1 Z1", "K1", "Z1");
const START = state("K1", "K1 Z1", "K1", "Z1");
const COMBINED = state("C1", "C1", "C1", "C1");
const NEW_ZSK = state("K1", "K1 Z2", "K1", "Z2");
const NEW_KSK = state("K2", "K2 Z1", "K2", "Z1");
const NEW_COMBINED = state("C2", "C2", "C2", "C2");
const NEW_ALGORITHM = state("Ke", "Ke Ze", "Ke", "Ze");
const MOVED = state("K2", "K2 Z2", "K2", "Z2", "new-host");
const BOTH_ZSKS = state("K1", "K1 Z1 Z2", "K1", "Z1");
const BOTH_KSKS = state("K1", "K1 K2 Z1", "K1 K2", "Z1");
const BOTH_ALGORITHMS = state("K1", "K1 Z1 Ke Ze", "K1 Ke", "Z1 Ze");

/** From RFC 6781 4.1 to 4.3. */
const SAFE_WAYS: Record<string, State[]> = {
  "ZSK by publishing first": [START, BOTH_ZSKS, state("K1", "K1 Z1 Z2", "K1", "Z2"), NEW_ZSK],
  "ZSK by signing twice": [START, state("K1", "K1 Z1 Z2", "K1", "Z1 Z2"), NEW_ZSK],
  "KSK by signing twice": [START, BOTH_KSKS, state("K2", "K1 K2 Z1", "K1 K2", "Z1"), NEW_KSK],
  "KSK by two DS records": [START, state("K1 K2", "K1 Z1", "K1", "Z1"), state("K1 K2", "K2 Z1", "K2", "Z1"), NEW_KSK],
  "combined key": [
    COMBINED,
    state("C1", "C1 C2", "C1 C2", "C1 C2"),
    state("C2", "C1 C2", "C1 C2", "C1 C2"),
    NEW_COMBINED,
  ],
  algorithm: [START, BOTH_ALGORITHMS, state("Ke", "K1 Z1 Ke Ze", "K1 Ke", "Z1 Ze"), NEW_ALGORITHM],
  "move with the old host's help": [
    START,
    state("K1 K2", "K1 Z1 Z2", "K1", "Z1"),
    state("K1 K2", "K2 Z1 Z2", "K2", "Z2", "new-host"),
    MOVED,
  ],
  "move without the old host's help": [START, NO_DS, { ...MOVED, ds: [] }, MOVED],
  "turning on": [UNSIGNED, NO_DS, START],
  "turning off": [START, NO_DS, UNSIGNED],
};

const SHORTCUTS: [title: string, before: State, after: State, atRisk: number][] = [
  ["ZSK swapped at once", START, NEW_ZSK, TTL.keys],
  ["ZSK removed while its signatures are cached", BOTH_ZSKS, NEW_ZSK, TTL.data],
  ["KSK and DS swapped at once", START, NEW_KSK, TTL.ds],
  ["KSK added and DS changed at once", START, { ...BOTH_KSKS, ds: ["K2"] }, TTL.keys],
  ["KSK removed while its DS is cached", BOTH_KSKS, NEW_KSK, TTL.ds],
  ["combined key swapped at once", COMBINED, NEW_COMBINED, TTL.ds],
  ["combined key signs as soon as it is published", COMBINED, state("C1", "C1 C2", "C1 C2", "C2"), TTL.keys],
  ["algorithm swapped at once", START, NEW_ALGORITHM, TTL.ds],
  ["algorithm removed while its DS is cached", BOTH_ALGORITHMS, NEW_ALGORITHM, TTL.ds],
  ["move at once", START, MOVED, TTL.ds],
  ["move with both DS records but no shared ZSK", { ...START, ds: ["K1", "K2"] }, MOVED, TTL.keys],
  ["turning on at once", UNSIGNED, START, TTL.data],
  ["turning off at once", START, UNSIGNED, TTL.ds],
];

const safe = Object.entries(SAFE_WAYS).flatMap(([way, states]) =>
  states
    .slice(1)
    .map((after, index) => ({ title: `${way}, step ${index + 1}`, before: states[index] as State, after })),
);
const unsafe = SHORTCUTS.map(([title, before, after, atRisk]) => ({ title, before, after, atRisk }));

/** Each has a zone of its own, so that all can happen in the same moment. */
export const STEPS: Step[] = [...safe, ...unsafe].map((step, index) => ({ ...step, zone: `step${index}.test.` }));
