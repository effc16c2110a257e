// The programs with which people ask, and the words in which each reports a failure.

export interface Client {
  tool: string;
  command(name: string, type: string): string;
  failure: RegExp;
}

/** The lab's resolver, which resolv.conf names, and a copy of it that passes on whatever it finds. */
export const VALIDATING = "127.0.0.53";
export const NOT_VALIDATING = "127.0.0.54";

const SERVFAIL = /SERVFAIL/;
// delv also says "resolution failed" of a name that provably does not exist.
const DELV_FAILED = /resolution failed: (?!ncache)|broken trust chain/;

export const CLIENTS: Client[] = [
  { tool: "dig", command: (name, type) => `dig ${name} ${type}`, failure: SERVFAIL },
  { tool: "kdig", command: (name, type) => `kdig ${name} ${type}`, failure: SERVFAIL },
  { tool: "drill", command: (name, type) => `drill ${name} ${type}`, failure: SERVFAIL },
  { tool: "drill -S", command: (name, type) => `drill -S -k root.ds ${name} ${type}`, failure: /Chase failed/ },
  {
    tool: "drill -DT",
    command: (name, type) => `drill -4 -DT -r root.hints -k root.ds ${name} ${type}`,
    failure: /^\[B\]/m,
  },
  { tool: "delv", command: (name, type) => `delv -a anchor.conf ${name} ${type}`, failure: DELV_FAILED },
  {
    tool: "delv validating alone",
    command: (name, type) => `delv -a anchor.conf @${NOT_VALIDATING} ${name} ${type}`,
    failure: DELV_FAILED,
  },
  { tool: "host", command: (name, type) => `host -t ${type} ${name}`, failure: SERVFAIL },
  { tool: "nslookup", command: (name, type) => `nslookup -type=${type} ${name}`, failure: SERVFAIL },
  { tool: "sdig", command: (name, type) => `sdig ${VALIDATING} 53 ${name} ${type} recurse`, failure: /Server Failure/ },
];
