// Conduit is the API of RealWorld, a small blogging site, on SQLite.
//
// Usage:
//
//	conduit [-addr 127.0.0.1:8080] [-db conduit.db]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/conduit/auth"
	"github.com/mvc/mvc/examples/conduit/store"
)

func main() {
	addr := flag.String("addr", "127.0.0.1:8080", "the `host:port` to listen on; port 0 takes a free one")
	path := flag.String("db", "conduit.db", "the database `file`, which is made if it does not exist")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "conduit: unexpected argument %q\n", flag.Arg(0))
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*addr, *path); err != nil {
		fmt.Fprintln(os.Stderr, "conduit:", err)
		os.Exit(1)
	}
}

// run serves until a signal comes, and then until the requests under way have ended.
func run(addr, path string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // so that a second signal ends the program at once

	db, err := store.Open(ctx, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	app, err := newApp(ctx, db, auth.DefaultCost(), slog.Default())
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	fmt.Printf("Conduit is listening on http://%s\n", listener.Addr())
	return mvc.ServeListener(ctx, listener, app)
}
