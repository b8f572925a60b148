// Clinic is a veterinary clinic's records, as server-rendered pages on SQLite.
// A new database is filled with fictional samples.
//
// Usage:
//
//	clinic [-addr 127.0.0.1:8080] [-db clinic.db] [-dev]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	_ "time/tzdata" // for hosts that have no time zone database

	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/launch"
	"github.com/mvc/mvc/examples/internal/password"
)

func main() {
	dev := flag.Bool("dev", false, "read templates from disk, and show the cause of a failure in the browser")
	launch.Main("Clinic", func(ctx context.Context, p launch.Program) error { return run(ctx, p, *dev) })
}

func run(ctx context.Context, p launch.Program, dev bool) (err error) {
	opts := options{files: embedded, development: dev, passwordCost: password.DefaultCost(), logger: slog.Default()}
	if dev {
		if opts.files, err = filesOnDisk(); err != nil {
			return err
		}
	}
	db, err := store.Open(ctx, p.Database)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	app, err := newApp(ctx, db, opts)
	if err != nil {
		return err
	}
	notes := []string{"Sample sign-ins:"}
	for _, staff := range store.SampleStaff() {
		notes = append(notes, fmt.Sprintf("  user %-10s password %s", staff.Username, samplePassword))
	}
	return p.Serve(ctx, app, notes...)
}
