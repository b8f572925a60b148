// Clinic is a veterinary clinic's records, as server-rendered pages on SQLite.
// A new database is filled with fictional samples.
//
// Usage:
//
//	clinic [-addr 127.0.0.1:8080] [-db clinic.db] [-redis host:port] [-dev]
//	clinic -remind folder [-db clinic.db] [-url http://127.0.0.1:8080] [-lang en]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"time"
	_ "time/tzdata" // for hosts that have no time zone database

	"github.com/redis/go-redis/v9"
	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/launch"
	"github.com/mvc/mvc/examples/internal/password"
)

// flags are those beside -addr and -db.
type flags struct {
	dev                    bool
	redis, remind, baseURL string
	language               language.Tag
}

func main() {
	f := flags{language: language.English}
	flag.BoolVar(&f.dev, "dev", false, "read templates from disk, and show the cause of a failure in the browser")
	flag.Func("redis", "keep sessions in the Redis at `host:port`, so that several instances share them", func(addr string) error {
		f.redis = addr
		_, _, err := net.SplitHostPort(addr)
		return err
	})
	flag.StringVar(&f.remind, "remind", "", "write the reminder mails that are due into `folder`, and do not serve")
	flag.StringVar(&f.baseURL, "url", "http://127.0.0.1:8080", "the scheme and host of the links in mail")
	flag.Func("lang", "the `language` of mail: en (the default), de or ko", func(code string) error {
		if !slices.ContainsFunc(languages, func(l Language) bool { return l.Code == code }) {
			return errors.New("the clinic has no texts in that language")
		}
		f.language = language.Make(code)
		return nil
	})
	launch.Main("Clinic", func(ctx context.Context, p launch.Program) error { return run(ctx, p, f) })
}

func run(ctx context.Context, p launch.Program, f flags) (err error) {
	opts := options{files: embedded, development: f.dev, baseURL: f.baseURL, passwordCost: password.DefaultCost(), logger: slog.Default()}
	if f.dev {
		opts.files, err = filesOnDisk()
		if err != nil {
			return err
		}
	}
	if f.redis != "" {
		client := redis.NewClient(&redis.Options{Addr: f.redis})
		defer func() { err = errors.Join(err, client.Close()) }()
		opts.shareThrough(client)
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
	if f.remind != "" {
		job := reminders{app: app, db: db, locale: mvc.Locale{Language: f.language, Zone: time.UTC}, now: time.Now()}
		n, err := job.writeTo(ctx, f.remind)
		if err == nil {
			fmt.Printf("Reminders written to %s: %d\n", f.remind, n)
		}
		return err
	}
	notes := []string{"Sample sign-ins:"}
	for _, staff := range store.SampleStaff() {
		notes = append(notes, fmt.Sprintf("  user %-10s password %s", staff.Username, samplePassword))
	}
	return p.Serve(ctx, app, notes...)
}
