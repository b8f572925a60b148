// Command serve runs one peer on a free loopback port and prints its URL.
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"slices"

	"github.com/mvc/mvc/bench"
)

func main() {
	name := flag.String("peer", "stdlib", "peer to serve")
	flag.Parse()
	i := slices.IndexFunc(bench.All, func(p bench.Peer) bool { return p.Name == *name })
	if i < 0 {
		log.Fatalf("no peer named %q", *name)
	}
	handler := bench.All[i].New()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", l.Addr())
	log.Fatal(http.Serve(l, handler)) //nolint:gosec // loopback only, and timeouts would be timed too
}
