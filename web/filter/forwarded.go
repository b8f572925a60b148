package filter

import (
	"crypto/tls"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/mvc/mvc/web"
)

const (
	forwarded       = "Forwarded"
	xForwardedFor   = "X-Forwarded-For"
	xForwardedProto = "X-Forwarded-Proto"
	xForwardedHost  = "X-Forwarded-Host"
)

var forwardingHeaders = []string{forwarded, xForwardedFor, xForwardedProto, xForwardedHost}

// ForwardedOptions says which proxies and which headers [Forwarded] trusts.
type ForwardedOptions struct {
	// TrustedProxies are addresses such as "127.0.0.1", ranges such as
	// "10.0.0.0/8", or "unix" for whoever connects over a Unix socket. At least
	// one is required.
	TrustedProxies []string

	// Headers are those that the proxies write: either "Forwarded", or any of
	// "X-Forwarded-For", "X-Forwarded-Proto" and "X-Forwarded-Host". The default
	// is X-Forwarded-For and X-Forwarded-Proto. List no other: a proxy passes on
	// a header that it does not write, just as the client made it up.
	Headers []string
}

// Forwarded returns a filter that makes a request from a trusted proxy look as
// it did when it left the client. It sets RemoteAddr, Host, and TLS, which is
// non-nil for https and so makes the framework's cookies Secure.
//
// The chain of addresses is read from the right, and the client is the first
// that is not a trusted proxy: the client could have forged anything further left.
// RemoteAddr has port 0 if the proxy gave none, and is 0.0.0.0:0 if it gave
// something other than an address, such as "unknown".
//
// The handler never sees the four headers. From anybody but a trusted proxy,
// X-Real-Ip and every other X-Forwarded-* header are removed too.
//
// Empty elements of a list are skipped. The scheme and the host are taken from the same place
// in their lists as the address, or from the first of a shorter list. So where there are
// several proxies, have the outermost overwrite them. To trust 0.0.0.0/0 is a mistake.
func Forwarded(options ForwardedOptions) web.Filter {
	wrong := &mistakes{filter: "Forwarded"}
	p := &proxies{}
	p.setRanges(options.TrustedProxies, wrong)
	p.setHeaders(options.Headers, wrong)
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		trusted := p.sent(r)
		header, found := withoutForwarding(r.Header, trusted)
		if !found {
			next.ServeHTTP(w, r)
			return
		}
		inner := *r
		inner.Header = header
		if trusted {
			p.firstHop(r.Header).apply(&inner)
		}
		serveCopy(next, w, r, &inner)
	}
	return wrong.or(func(next http.Handler) http.Handler { return newHandler(next, serve) })
}

type proxies struct {
	ranges  []netip.Prefix
	unix    bool
	headers []string
}

func (p *proxies) setRanges(list []string, wrong *mistakes) {
	if len(list) == 0 {
		wrong.addf(`TrustedProxies is empty; list the addresses that your proxies connect from, such as "10.0.0.0/8"`)
	}
	for _, text := range list {
		prefix, err := netip.ParsePrefix(text)
		if addr, addrErr := netip.ParseAddr(text); addrErr == nil {
			prefix, err = addr.Unmap().Prefix(addr.Unmap().BitLen())
		}
		switch {
		case text == "unix":
			p.unix = true
		case err != nil, prefix.Addr().Is4In6():
			wrong.addf(`TrustedProxies: %q is not an address or a range; write one such as "127.0.0.1" or "10.0.0.0/8", or "unix"`, text)
		case prefix.Bits() == 0:
			wrong.addf("TrustedProxies: %q lets every client choose its own address; list only the range of your proxies", text)
		default:
			p.ranges = append(p.ranges, prefix)
		}
	}
}

func (p *proxies) setHeaders(names []string, wrong *mistakes) {
	if len(names) == 0 {
		names = []string{xForwardedFor, xForwardedProto}
	}
	for _, name := range names {
		canonical := http.CanonicalHeaderKey(name)
		if !slices.Contains(forwardingHeaders, canonical) {
			wrong.addf("Headers: %q is not read; choose from %s", name, strings.Join(forwardingHeaders, ", "))
		} else if !slices.Contains(p.headers, canonical) {
			p.headers = append(p.headers, canonical)
		}
	}
	if len(p.headers) > 1 && slices.Contains(p.headers, forwarded) {
		wrong.addf("Headers has both Forwarded and X-Forwarded-*, which may disagree; list only the kind that your proxies write")
	}
}

// sent reports whether r's connection is a trusted proxy's.
func (p *proxies) sent(r *http.Request) bool {
	if peer, ok := parseNode(r.RemoteAddr); ok {
		return p.has(peer.Addr())
	}
	_, unix := r.Context().Value(http.LocalAddrContextKey).(*net.UnixAddr)
	return unix && p.unix
}

func (p *proxies) has(addr netip.Addr) bool {
	return slices.ContainsFunc(p.ranges, func(r netip.Prefix) bool { return r.Contains(addr) })
}

// withoutForwarding returns a copy of h without the headers that the handler
// must not see, or false if it has none.
func withoutForwarding(h http.Header, trusted bool) (http.Header, bool) {
	var kept http.Header
	for name := range h {
		spoofable := name == "X-Real-Ip" || strings.HasPrefix(name, "X-Forwarded-")
		if slices.Contains(forwardingHeaders, name) || (spoofable && !trusted) {
			if kept == nil {
				kept = h.Clone()
			}
			delete(kept, name)
		}
	}
	return kept, kept != nil
}

// hop is what one proxy says of the request that it received. What it does not
// say is empty.
type hop struct{ from, proto, host string }

func (h hop) apply(r *http.Request) {
	if from, ok := parseNode(h.from); ok {
		r.RemoteAddr = from.String()
	} else if h.from != "" {
		r.RemoteAddr = "0.0.0.0:0" // the proxy's own address may have rights that a stranger must not get
	}
	usualPort := ""
	switch strings.ToLower(h.proto) {
	case "https", "wss":
		usualPort = ":443"
		if r.TLS == nil {
			r.TLS = &tls.ConnectionState{HandshakeComplete: true}
		}
	case "http", "ws":
		usualPort = ":80"
		r.TLS = nil
	}
	if isHost(h.host) {
		r.Host = strings.TrimSuffix(h.host, usualPort) // as in Origin, with which Host is compared
	}
}
