// Clinic is a veterinary clinic's records, as server-rendered pages on SQLite.
// A new database is filled with fictional samples.
//
// Usage:
//
//	clinic [-addr 127.0.0.1:8080] [-db clinic.db] [-redis host:port] [-dev]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net"
	_ "time/tzdata" // for hosts that have no time zone database

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/launch"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/web/session/redisstore"
)

func main() {
	dev := flag.Bool("dev", false, "read templates from disk, and show the cause of a failure in the browser")
	var redisAddr string
	flag.Func("redis", "keep sessions in the Redis at `host:port`, so that several instances share them", func(addr string) error {
		redisAddr = addr
		_, _, err := net.SplitHostPort(addr)
		return err
	})
	launch.Main("Clinic", func(ctx context.Context, p launch.Program) error { return run(ctx, p, *dev, redisAddr) })
}

func run(ctx context.Context, p launch.Program, dev bool, redisAddr string) (err error) {
	opts := options{files: embedded, development: dev, passwordCost: password.DefaultCost(), logger: slog.Default()}
	if dev {
		opts.files, err = filesOnDisk()
		if err != nil {
			return err
		}
	}
	if redisAddr != "" {
		client := redis.NewClient(&redis.Options{Addr: redisAddr})
		defer func() { err = errors.Join(err, client.Close()) }()
		opts.sessions = redisstore.New(client, redisstore.Prefix("clinic:session:"))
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
