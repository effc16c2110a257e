//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use dnssec_lens::ask::DEFAULT_RESOLVER;

const FILES: &str = "Zone files, dig output, logs, forms, captures or saved evidence, read as one set. \
    With - or no file, standard input";

/// A DNSSEC debugger: reads anything, shows every byte, names the mistake and its fix.
#[derive(Parser)]
#[command(name = "dnssec-lens", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// How to print records or a report
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Print a JSON report, as --format json does
    #[arg(long, global = true)]
    pub json: bool,
    /// Skip recognition: zone (strict syntax, no repairs), snippet, message, detached, detached-text or chain
    #[arg(long, global = true, value_name = "KIND")]
    pub from: Option<String>,
    /// Origin for relative names, and owner for records that came without one
    #[arg(long, global = true, value_name = "NAME")]
    pub origin: Option<String>,
    /// Check at this time: RFC 3339, YYYYMMDDHHMMSS, now or +7d [default: the input's retrieval time, else now]
    #[arg(long, global = true, value_name = "TIME", allow_hyphen_values = true)]
    pub at: Option<String>,
    /// DS or DNSKEY anchors, for any names, replacing the built-in root anchors
    #[arg(long, global = true, value_name = "FILE")]
    pub anchor: Vec<PathBuf>,
    /// More record types, as extension-language stanzas
    #[arg(long, global = true, value_name = "FILE")]
    pub types: Vec<PathBuf>,
    /// Let DSA count as secure, for old data
    #[arg(long, global = true)]
    pub allow_deprecated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// RFC 3597
    Generic,
    /// An annotated dump
    Hex,
    Json,
    /// RFC 2540, binary
    Detached,
    /// RFC 2540, text
    DetachedText,
    /// RFC 9102
    Chain,
    /// A report for a ticket
    Markdown,
    /// For checkup: a line of JSON for each domain
    JsonLines,
    /// For checkup: metrics in Prometheus's text format
    Prometheus,
}

#[derive(Args)]
pub struct Resolver {
    /// The DoH resolver to ask
    #[arg(long, value_name = "URL", default_value = DEFAULT_RESOLVER)]
    pub doh: String,
    /// Ask this resolver over plain DNS instead, as ADDRESS or ADDRESS:PORT
    #[arg(long, value_name = "ADDRESS", conflicts_with = "doh")]
    pub server: Option<String>,
}

/// Queries a second, after a first burst.
pub const POLITE_RATE: u32 = 50;

impl Resolver {
    pub fn connect(&self, rate: u32) -> Result<super::net::Resolver, String> {
        match &self.server {
            Some(address) => super::net::Resolver::plain(address, rate),
            None => super::net::Resolver::over_https(&self.doh, rate),
        }
    }
}

#[derive(Args)]
pub struct Checkup {
    /// Domain names, URLs or mail addresses
    #[arg(value_name = "DOMAIN", required_unless_present = "file")]
    pub domains: Vec<String>,
    /// A list of domains, one on each line; - is standard input
    #[arg(long, value_name = "FILE")]
    pub file: Vec<PathBuf>,
    #[command(flatten)]
    pub resolver: Resolver,
    /// Also write the evidence to this file, or into this folder. Several domains need a folder
    #[arg(long, value_name = "PATH")]
    pub save: Option<PathBuf>,
    /// Compare this certificate or chain with the mail hosts' TLSA records
    #[arg(long, value_name = "FILE")]
    pub certificate: Vec<PathBuf>,
    /// Make it an error if a signature of the domain has no more than this left, such as 3d
    #[arg(long, value_name = "TIME")]
    pub expires_within: Option<String>,
    /// How many domains are checked at once
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=256))]
    pub parallel: u16,
    /// The most queries a second
    #[arg(long, value_name = "N", default_value_t = POLITE_RATE, value_parser = clap::value_parser!(u32).range(1..))]
    pub rate: u32,
}

#[derive(Args)]
pub struct Probe {
    /// A domain name, URL, mail address or IP address
    pub name: String,
    /// The record type to ask for [default: the questions of a check-up]
    #[arg(value_name = "TYPE")]
    pub rtype: Option<String>,
    /// Start from these root servers. Private addresses are then contacted like any others
    #[arg(long, value_name = "FILE")]
    pub root_hints: Vec<PathBuf>,
    /// Contact loopback, private and link-local addresses too
    #[arg(long)]
    pub allow_private: bool,
    /// Probe as if the name were delegated to this server. May be repeated
    #[arg(long, value_name = "HOST[=ADDRESS]")]
    pub ns: Vec<String>,
    /// Probe as if the parent had the DS records in this file
    #[arg(long, value_name = "FILE")]
    pub ds: Vec<PathBuf>,
    /// Also write every exchange to this file, which check reads
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Also write the page as one file, which opens with the result in it
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give a verdict and findings
    Check {
        #[arg(help = FILES)]
        files: Vec<PathBuf>,
        /// Validate the answer for this name from the input alone
        #[arg(long)]
        name: Option<String>,
        /// The type of that answer [default: A]
        #[arg(long = "type", value_name = "TYPE", requires = "name")]
        rtype: Option<String>,
    },
    /// Say whether a domain's web site, mail and certificates are healthy, as far as DNSSEC goes
    Checkup(Checkup),
    /// Fetch an answer and its chain of trust over DoH, and validate it
    Lookup {
        /// A domain name, URL, mail address or IP address
        name: String,
        /// The record type to ask for [default: A, or PTR for an address]
        #[arg(value_name = "TYPE")]
        rtype: Option<String>,
        #[command(flatten)]
        resolver: Resolver,
        /// Also write the evidence to this file, in RFC 2540's text form; binary if the name ends in .bin
        #[arg(long, value_name = "FILE")]
        save: Option<PathBuf>,
        /// Say whether the DS in this file is safe to publish for the name
        #[arg(long, value_name = "FILE", conflicts_with = "rtype")]
        ds: Vec<PathBuf>,
        /// Compare this certificate or chain with the TLSA records that are fetched
        #[arg(long, value_name = "FILE")]
        certificate: Vec<PathBuf>,
        /// Ask this resolver too, and print the differences
        #[arg(long, value_name = "URL")]
        compare: Option<String>,
    },
    /// Ask every authoritative server of a name, and say which is at fault
    Probe(Probe),
    /// Say whether going from one state of a zone to another breaks anyone, and give the safe way
    Change {
        /// One file: a zone, saved evidence or a probe; with --live, a domain
        before: PathBuf,
        /// The same, or only what changes, such as the new DS. Several files are read as one set
        #[arg(required = true)]
        after: Vec<PathBuf>,
        /// The DS records that the parent has now, if BEFORE does not hold them
        #[arg(long = "old-ds", value_name = "FILE", conflicts_with = "live")]
        old_ds: Option<PathBuf>,
        /// Fetch BEFORE from the DNS
        #[arg(long)]
        live: bool,
        #[command(flatten)]
        resolver: Resolver,
    },
    /// Compare two saved lookups or other inputs: the verdicts, and the records that came and went
    Diff {
        /// The earlier file
        before: PathBuf,
        /// The later file, whose check gives the exit status
        after: PathBuf,
    },
    /// Print the records in input order, and report those that are malformed
    Parse {
        #[arg(help = FILES)]
        files: Vec<PathBuf>,
    },
    /// Print the records in canonical form and order, without repeats
    Canonicalize {
        #[arg(help = FILES)]
        files: Vec<PathBuf>,
    },
    /// Print the owner, tag, algorithm and flags of each key
    Keytag {
        #[arg(help = FILES)]
        files: Vec<PathBuf>,
    },
    /// Make DS records from keys
    Ds {
        #[arg(help = FILES)]
        files: Vec<PathBuf>,
        /// Digest type: 1 (SHA-1), 2 (SHA-256) or 4 (SHA-384). May be repeated [default: 2]
        #[arg(long, value_name = "N")]
        digest: Vec<u8>,
        /// Include keys without the SEP flag, and revoked ones
        #[arg(long)]
        all: bool,
    },
    /// Decode or encode an NSEC type bitmap
    #[command(subcommand)]
    Bitmap(Bitmap),
    /// Print the NSEC3 hash of each name
    Nsec3Hash {
        /// Full domain names
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
        /// In hex, or - for none
        #[arg(long, default_value = "-", value_name = "HEX")]
        salt: String,
        /// Extra rounds of hashing
        #[arg(long, default_value_t = 0, value_name = "N")]
        iterations: u16,
    },
    /// Print the stanzas that define record types
    Types(Types),
    /// Print the completions for a shell
    Completions {
        /// The shell that will load them
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

#[derive(Subcommand)]
pub enum Bitmap {
    /// Print the types that a bitmap lists
    Decode {
        /// The bitmap in hex, with or without spaces
        #[arg(required = true)]
        hex: Vec<String>,
    },
    /// Print the bitmap for a list of types
    Encode {
        /// Names or numbers of types
        #[arg(value_name = "TYPE")]
        names: Vec<String>,
    },
}

#[derive(Args)]
pub struct Types {
    /// A type's name or number [default: all]
    pub name: Option<String>,
    /// Print a zone that publishes the stanzas
    #[arg(long)]
    pub zone: bool,
    /// Fetch the stanza from the DNS, or with no NAME the list of those published
    #[arg(long, conflicts_with = "zone")]
    pub fetch: bool,
    /// The name under which RRTYPE and RRNAME lie [default: arpa]
    #[arg(long, value_name = "NAME")]
    pub suffix: Option<String>,
    /// The language of the descriptions, such as fr-CA
    #[arg(long, value_name = "TAG")]
    pub language: Option<String>,
    #[command(flatten)]
    pub resolver: Resolver,
}
