package main

import (
	"crypto/sha256"
	"fmt"
	"math"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
)

// The route's rate tag leaves room for many users behind one IP address.
// This tighter limit is for the passwords that one client tries on one account.
const (
	guessBurst    = 20
	guessInterval = 3 * time.Second
)

// countGuess returns a 429 if the client has tried too many passwords for email.
// Each client has its own count, so that a stranger cannot lock the owner out.
func countGuess(x *mvc.Exchange, guesses ratelimit.Buckets, email string) error {
	id := sha256.Sum256([]byte(clientOf(x.Request()) + " " + strings.ToLower(email)))
	wait, err := guesses.Take(x.Context(), ratelimit.Bucket{ID: id, Size: guessBurst, Interval: guessInterval})
	if err != nil || wait == 0 {
		return err
	}
	seconds := fmt.Sprint(math.Ceil(wait.Seconds()))
	return &mvc.Problem{
		Status: http.StatusTooManyRequests,
		Detail: "Too many requests. Try again in " + seconds + " s.",
		Header: http.Header{"Retry-After": {seconds}},
	}
}

// clientOf returns the IP address of r, or its /64 in IPv6, as the rate tag counts.
func clientOf(r *http.Request) string {
	remote, err := netip.ParseAddrPort(r.RemoteAddr)
	if err != nil {
		return r.RemoteAddr
	}
	addr := remote.Addr().Unmap()
	network, _ := addr.Prefix(min(addr.BitLen(), 64)) // which is a valid length
	return network.String()
}
