/** The start of a configuration that lets Unbound run as any user, resolve `test.` and ask servers on loopback. */
export const UNBOUND_ON_LOOPBACK = `server:
  pidfile: ""
  username: ""
  chroot: ""
  use-syslog: no
  do-ip6: no
  do-not-query-localhost: no
  aggressive-nsec: no
  trust-anchor-signaling: no
  local-zone: "test." nodefault`;
