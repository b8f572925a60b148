// Gateway is a status page as two applications over one root container. The
// admin application posts notices, and the public one streams them live.
//
//	go -C examples run ./gateway
package main

import (
	"context"
	"crypto/rand"
	"embed"
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
)

//go:embed *.properties
var settings embed.FS

func newGateway(token string) (http.Handler, error) {
	root, err := inject.New(nil, inject.Properties(settings, "gateway.properties"), &Board{}, &Branding{})
	if err != nil {
		return nil, err
	}
	public, err := mvc.New(mvc.Config{Name: "public", Prefix: "/status", Parent: root, ConfigFS: settings}, &Notices{})
	if err != nil {
		return nil, err
	}
	// Its name makes it read admin-servlet.properties, which overrides notices.shown.
	admin, err := mvc.New(mvc.Config{Name: "admin", Prefix: "/admin", Parent: root, ConfigFS: settings},
		&Notices{}, &Editor{}, &TokenGuard{Token: token})
	if err != nil {
		return nil, err
	}
	// A warning, such as a guard that guards nothing, is reason enough not to start.
	if err := errors.Join(public.Check(), admin.Check()); err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/status/", public)
	mux.Handle("/admin/", admin)
	mux.Handle("GET /{$}", http.RedirectHandler("/status/notices", http.StatusFound))
	return mux, nil
}

const greeting = `Gateway is listening on http://%[1]s
Watch: curl -N http://%[1]s/status/notices/live
Post:  curl -H 'Authorization: Bearer %[2]s' --json '{"text":"Pier 4 is closed"}' http://%[1]s/admin/notices
`

func run(addr string) error {
	token := rand.Text()
	gateway, err := newGateway(token)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal ends the program at once
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	fmt.Printf(greeting, listener.Addr(), token)
	return mvc.ServeListener(ctx, listener, gateway)
}

func main() {
	addr := flag.String("addr", "127.0.0.1:8080", "the `host:port` to listen on; port 0 takes a free one")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*addr); err != nil {
		log.Fatal("gateway: ", err)
	}
}
