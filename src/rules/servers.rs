use super::entry::*;

rules! {
    LOCAL_NETWORK = "local-network", Warning, Resolver, Obstacle, ALL_SERVICES, "RFC 8027 3",
        "The network that the probe ran in keeps some queries from the servers. That says nothing about them.",
        "Run the probe from another network, or use checkup, which needs only HTTPS.";
    SERVER_NO_ANSWER = "server-no-answer", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 1912 2.8",
        "A listed server gives no reply. Resolvers lose time on it, and fail if no other answers.",
        "Bring that server back, or remove it from the NS records here and at the parent.",
        deed: Some(Deed("does", "do", "not answer"));
    SERVER_LAME = "server-lame", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 1912 2.8",
        "A listed server replies, but not as a server of this zone. Resolvers lose time on it, and fail if no other answers.",
        "Have that server load the zone, or remove it from the NS records here and at the parent.",
        deed: Some(Deed("does", "do", "not serve the zone"));
    SERVER_NO_ADDRESS = "server-no-address", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 1034 4.2.1",
        "A name server's host has no address that could be found, or is an alias, so nobody can ask it.",
        "Give the host an A or AAAA record, or remove it from the NS records.";
    SERVER_FAILS_QUERY = "server-fails-query", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 8906 3.1.2",
        "A server must answer for every type, if only to say that there are no records. Mail and certificates depend on that.",
        "Update the server, and any firewall or load balancer in front of it.",
        deed: Some(Deed("fails", "fail", "some queries"));
    SERVER_NO_TCP = "server-no-tcp", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 7766 5",
        "Answers that do not fit in a packet, as many signed ones do not, can only be fetched over TCP.",
        "Open TCP port 53 to that server.",
        deed: Some(Deed("does", "do", "not answer over TCP"));
    SERVER_NO_EDNS = "server-no-edns", Error, DnsHost, ServerFails, ALL_SERVICES, "RFC 6891 7",
        "Signatures are asked for through EDNS, so a server without it cannot serve a signed zone.",
        "Update the server, and any firewall in front of it.",
        deed: Some(Deed("does", "do", "not support EDNS"));
    SERVER_IGNORES_DO = "server-ignores-do", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 3225 3",
        "A server must copy the DO bit into its reply. One that does not as a rule sends no signatures either.",
        "Turn DNSSEC on in that server, and check anything in front of it.",
        deed: Some(Deed("ignores", "ignore", "the DO bit"));
    SERVER_NO_UDP = "server-no-udp", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 1123 6.1.3.2",
        "Resolvers ask over UDP first, and most give a silent server up without trying TCP.",
        "Open UDP port 53 to that server.",
        deed: Some(Deed("does", "do", "not answer over UDP"));
    SERVER_LOSES_LARGE_ANSWERS = "server-loses-large-answers", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 6891 6.2.5",
        "Something between here and the server drops large UDP packets, so resolvers time out before they try a smaller size.",
        "Let the firewall pass DNS packets of 1232 bytes, or lower the server's largest UDP size.",
        deed: Some(Deed("loses", "lose", "large answers"));
    SERVER_BAD_COOKIE = "server-bad-cookie", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 7873 5.2",
        "Many resolvers send a cookie. A server must ignore it or return it as it came, or they discard the reply.",
        "Update the server, and any firewall or load balancer in front of it.",
        deed: Some(Deed("gets", "get", "cookies wrong"));
    SERVER_CHANGES_CASE = "server-changes-case", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4343 4.1",
        "Some resolvers mix the letter case of a question to make forgery harder, and discard a reply that changes it.",
        "Update the server, and any load balancer in front of it.",
        deed: Some(Deed("gets", "get", "letter case wrong"));
    SERVER_DENIES_PARENT_NAME = "server-denies-parent-name", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 8020 3.1",
        "NXDOMAIN says that nothing is below a name either. Resolvers that ask label by label stop there.",
        "Update the server. Until then, add any record at that name.",
        deed: Some(Deed("denies", "deny", "a name that exists"));
    SERVER_SERIAL_BEHIND = "server-serial-behind", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 1034 4.3.5",
        "A secondary has an older copy of the zone. That is normal for minutes. If it lasts, its signatures will expire.",
        "Check that the server can transfer the zone, and that it gets NOTIFY messages.",
        deed: Some(Deed("is", "are", "behind the others"));
    SERVER_ANSWERS_DIFFER = "server-answers-differ", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 1034 4.3.5",
        "Servers with the same serial give different answers. Different addresses may be meant, to spread the load.",
        "Raise the serial, and check that every server loads the zone again.",
        deed: Some(Deed("gives", "give", "other answers"));
    DS_DIFFERS = "ds-differs", Warning, DnsHost, Unprotected, ALL_SERVICES, "RFC 4035 2.4",
        "The parent's servers do not agree on the DS records. That is normal for minutes after a change.",
        "Wait, and probe again. If it lasts, have the stale server updated.",
        deed: Some(Deed("gives", "give", "other DS records"));
    CDS_DIFFERS = "cds-differs", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4.1",
        "The servers ask the parent for different DS records. It will follow none of them, or the wrong one.",
        "Publish the same CDS and CDNSKEY records on every server.",
        deed: Some(Deed("asks", "ask", "for other DS records"));
    NS_DIFFERS = "ns-differs", Warning, Registrar, Risk, ALL_SERVICES, "RFC 1034 4.2.2",
        "Some resolvers go by the parent's list of servers and some by the zone's own, so the two should be the same.",
        "Make the name servers at the registrar the same as the zone's NS records.",
        deed: Some(Deed("is", "are", "in only one of the two NS lists"));
    GLUE_MISSING = "glue-missing", Warning, Registrar, Risk, ALL_SERVICES, "RFC 9471 2.1",
        "A server whose name is inside its zone cannot be found unless the parent gives its address.",
        "Enter that host's addresses at the registrar.";
    GLUE_DIFFERS = "glue-differs", Warning, Registrar, Risk, ALL_SERVICES, "RFC 1034 4.2.2",
        "The parent gives other addresses for a name server than its own zone does, and resolvers may use either.",
        "Correct that host's addresses at the registrar.",
        deed: Some(Deed("has", "have", "glue that differs"));
    SERVER_PRIVATE_ADDRESS = "server-private-address", Warning, DnsHost, Obstacle, ALL_SERVICES, "RFC 1918 3",
        "Resolvers elsewhere cannot reach a loopback, private or link-local address, and a probe does not try.",
        "Publish a public address. To probe a private network, add --allow-private.";
    SERVER_ODD_REPLY = "server-odd-reply", Info, DnsHost, Remark, NO_SERVICE, "RFC 8906 3",
        "The server departs from the protocol in a way that today's resolvers put up with.",
        "";
}
