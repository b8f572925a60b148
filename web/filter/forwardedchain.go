package filter

import (
	"cmp"
	"net/http"
	"net/netip"
	"regexp"
	"slices"
	"strings"
)

// firstHop returns what the outermost trusted proxy says. Each proxy appends to
// what it was sent, so the headers are read from the right, and never further
// than a trusted proxy wrote: no text of a client's can change how that is read.
func (p *proxies) firstHop(h http.Header) hop {
	list := func(name string) string {
		if !slices.Contains(p.headers, name) {
			return ""
		}
		return strings.Join(h[name], ",")
	}
	// A list that runs out was overwritten rather than appended to, and its
	// first value holds for the hops before.
	standard := list(forwarded)
	froms, protos, hosts := list(xForwardedFor), list(xForwardedProto), list(xForwardedHost)
	var first hop
	for {
		var h hop
		if standard != "" {
			h = parseElement(pop(&standard, ','))
		} else {
			h = hop{from: pop(&froms, ','), proto: pop(&protos, ','), host: pop(&hosts, ',')}
		}
		first = hop{cmp.Or(h.from, first.from), cmp.Or(h.proto, first.proto), cmp.Or(h.host, first.host)}
		if from, ok := parseNode(h.from); !ok || !p.has(from.Addr()) {
			return first
		}
	}
}

// parseElement reads one element of RFC 7239's header.
func parseElement(element string) (h hop) {
	for element != "" {
		name, value, _ := strings.Cut(pop(&element, ';'), "=")
		if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
			value = value[1 : len(value)-1] // no valid value of these three needs an escape
		}
		switch strings.ToLower(name) {
		case "for":
			h.from = value
		case "proto":
			h.proto = value
		case "host":
			h.host = value
		}
	}
	return h
}

// pop removes the last item of a list and returns it. Empty items do not count
// (RFC 9110, 5.6.1.2), and a separator inside a quoted string separates nothing.
func pop(list *string, separator byte) string {
	text := strings.TrimRight(*list, string(separator)+" \t")
	quoted := false
	i := len(text) - 1
	for ; i >= 0 && (quoted || text[i] != separator); i-- {
		// Within a string, a quote after a backslash is escaped: the one that opens it follows "=".
		if text[i] == '"' && (!quoted || i == 0 || text[i-1] != '\\') {
			quoted = !quoted
		}
	}
	*list = text[:max(i, 0)]
	return strings.TrimSpace(text[i+1:])
}

// parseNode reads an address, with or without brackets and a port. A port that
// is absent or obfuscated is 0.
func parseNode(text string) (netip.AddrPort, bool) {
	node, err := netip.ParseAddrPort(text)
	if err != nil {
		text, _, _ = strings.Cut(text, ":_")
		addr, err := netip.ParseAddr(strings.TrimSuffix(strings.TrimPrefix(text, "["), "]"))
		if err != nil {
			return netip.AddrPort{}, false
		}
		node = netip.AddrPortFrom(addr, 0)
	}
	return netip.AddrPortFrom(node.Addr().WithZone("").Unmap(), node.Port()), true
}

var hostSyntax = regexp.MustCompile(`^([\w.-]+|\[[[:xdigit:]:.]+\])(:\d{1,5})?$`)

// isHost reports whether text is a host with an optional port, and nothing else.
func isHost(text string) bool {
	const longest = 253 + len(":65535")
	return text != "" && len(text) <= longest && hostSyntax.MatchString(text)
}
