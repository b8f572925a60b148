// Conduit is the API of RealWorld, a small blogging site, on SQLite.
//
// Usage:
//
//	conduit [-addr 127.0.0.1:8080] [-db conduit.db]
package main

import (
	"context"
	"errors"
	"log/slog"

	"github.com/mvc/mvc/examples/conduit/store"
	"github.com/mvc/mvc/examples/internal/launch"
	"github.com/mvc/mvc/examples/internal/password"
)

func main() { launch.Main("Conduit", run) }

func run(ctx context.Context, p launch.Program) (err error) {
	db, err := store.Open(ctx, p.Database)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	app, err := newApp(ctx, db, password.DefaultCost(), slog.Default())
	if err != nil {
		return err
	}
	return p.Serve(ctx, app)
}
