//! The flat bitmaps of WKS (RFC 1035 3.4.2) and NXT (RFC 2535 5.2).

use crate::dns::{Fault, Type};
use crate::types::Registry;
use crate::types::bitmap::set_bits;
use crate::types::tokens::{Token, Tokens};

const PROTOCOLS: [(&str, u64); 3] = [("icmp", 1), ("tcp", 6), ("udp", 17)];

/// BIND asks the host's services file. The core has none, so it knows the names found in old zones.
#[rustfmt::skip]
const SERVICES: [(&str, u64); 121] = [
    ("tcpmux", 1), ("rtmp", 1), ("nbp", 2), ("zip", 6), ("echo", 7), ("discard", 9), ("null", 9), ("systat", 11),
    ("daytime", 13), ("netstat", 15), ("qotd", 17), ("chargen", 19), ("ftp-data", 20), ("ftp", 21), ("fsp", 21),
    ("ssh", 22), ("telnet", 23), ("smtp", 25), ("mail", 25), ("time", 37), ("whois", 43), ("nicname", 43),
    ("tacacs", 49), ("domain", 53), ("bootps", 67), ("bootpc", 68), ("tftp", 69), ("gopher", 70), ("finger", 79),
    ("http", 80), ("www", 80), ("kerberos", 88), ("krb5", 88), ("iso-tsap", 102), ("acr-nema", 104),
    ("poppassd", 106), ("pop3", 110), ("sunrpc", 111), ("portmapper", 111), ("auth", 113), ("ident", 113),
    ("nntp", 119), ("ntp", 123), ("epmap", 135), ("netbios-ns", 137), ("netbios-dgm", 138), ("netbios-ssn", 139),
    ("imap2", 143), ("imap", 143), ("snmp", 161), ("snmp-trap", 162), ("cmip-man", 163), ("cmip-agent", 164),
    ("mailq", 174), ("xdmcp", 177), ("bgp", 179), ("smux", 199), ("qmtp", 209), ("z3950", 210), ("ipx", 213),
    ("ptp-event", 319), ("ptp-general", 320), ("pawserv", 345), ("zserv", 346), ("rpc2portmap", 369),
    ("codaauth2", 370), ("clearcase", 371), ("ldap", 389), ("svrloc", 427), ("https", 443), ("snpp", 444),
    ("microsoft-ds", 445), ("kpasswd", 464), ("submissions", 465), ("saft", 487), ("isakmp", 500), ("exec", 512),
    ("biff", 512), ("login", 513), ("who", 513), ("shell", 514), ("syslog", 514), ("printer", 515), ("talk", 517),
    ("ntalk", 518), ("route", 520), ("gdomap", 538), ("uucp", 540), ("klogin", 543), ("kshell", 544),
    ("dhcpv6-client", 546), ("dhcpv6-server", 547), ("afpovertcp", 548), ("rtsp", 554), ("nntps", 563),
    ("submission", 587), ("nqs", 607), ("asf-rmcp", 623), ("qmqp", 628), ("ipp", 631), ("ldaps", 636), ("ldp", 646),
    ("tinc", 655), ("silc", 706), ("kerberos-adm", 749), ("kerberos4", 750), ("kerberos-master", 751),
    ("passwd-server", 752), ("krb-prop", 754), ("moira-db", 775), ("moira-update", 777), ("moira-ureg", 779),
    ("spamd", 783), ("domain-s", 853), ("supfilesrv", 871), ("rsync", 873), ("ftps-data", 989), ("ftps", 990),
    ("telnets", 992), ("imaps", 993), ("pop3s", 995),
];

fn named_number(token: &Token, names: &[(&str, u64)], max: u64) -> Result<u64, Fault> {
    let named = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(token.text));
    named.map_or_else(|| token.number(max), |&(_, number)| Ok(number))
}

fn set_bit(bitmap: &mut Vec<u8>, bit: usize) {
    bitmap.resize(bitmap.len().max(bit / 8 + 1), 0);
    bitmap[bit / 8] |= 0x80 >> (bit % 8);
}

pub fn scan_protocol(token: &Token) -> Result<u8, Fault> {
    Ok(named_number(token, &PROTOCOLS, 255)? as u8)
}

pub fn scan_ports(tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let mut bitmap = Vec::new();
    while tokens.peek().is_some() {
        set_bit(&mut bitmap, named_number(tokens.word()?, &SERVICES, 65_535)? as usize);
    }
    Ok(bitmap)
}

pub fn print_ports(bytes: &[u8]) -> Option<String> {
    (bytes.len() <= 8192 && !bytes.ends_with(&[0]))
        .then(|| set_bits(bytes).map(|port| port.to_string()).collect::<Vec<_>>().join(" "))
}

pub fn scan_nxt(registry: &Registry, tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let mut bitmap = Vec::new();
    while tokens.peek().is_some() {
        let token = tokens.word()?;
        match registry.scan_type(token)?.0 {
            number @ 1..=127 => set_bit(&mut bitmap, number.into()),
            _ => return Err(token.fault("is outside the types 1 to 127 that NXT can list")),
        }
    }
    Ok(bitmap)
}

pub fn print_nxt(registry: &Registry, bytes: &[u8]) -> Option<String> {
    (bytes.len() <= 16 && !bytes.ends_with(&[0]) && set_bits(bytes).next() != Some(0))
        .then(|| registry.names(set_bits(bytes).map(|bit| Type(bit as u16))).join(" "))
}
