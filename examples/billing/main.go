// Billing is a multi-tenant invoicing API, on SQLite or PostgreSQL.
//
// Usage:
//
//	billing [-db billing.db | -db postgres://user@host/database] [-addr 127.0.0.1:8080] [-redis host:port] [-drain 2s]
//	billing [-db ...] -grant tenant [-scopes read,write,pay]
//	billing [-db ...] -revoke tenant
//
// BILLING_SECRET, if it is set, signs tokens and webhooks in place of the database's own secret.
package main

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/examples/billing/store"
	"github.com/mvc/mvc/examples/internal/launch"
)

var (
	redisFlag  = flag.String("redis", "", "the `host:port` or redis:// URL at which processes share limits and idempotency keys")
	drainFlag  = flag.Duration("drain", 2*time.Second, "how long to go on serving after a signal, while /readyz is 503")
	grantFlag  = flag.String("grant", "", "print a token and a new API key of this `tenant`, and exit")
	scopesFlag = flag.String("scopes", strings.Join(tenantScopes, ","), "what -grant allows, of "+strings.Join(knownScopes, ","))
	revokeFlag = flag.String("revoke", "", "delete the API keys of this `tenant`, and exit")
)

func main() { launch.Main("Billing", run, "a postgres:// URL") }

func run(ctx context.Context, p launch.Program) (err error) {
	if err := checkFlags(); err != nil {
		return err
	}
	db, err := store.Connect(ctx, p.Database)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	credentials, err := newCredentials(ctx, db, os.Getenv("BILLING_SECRET"))
	if err != nil {
		return err
	}
	switch {
	case *grantFlag != "":
		return grant(ctx, credentials, store.Caller{Tenant: *grantFlag, Scopes: strings.Split(*scopesFlag, ",")})
	case *revokeFlag != "":
		return revoke(ctx, db, *revokeFlag)
	default:
		return serve(ctx, p, db, credentials)
	}
}

// checkFlags refuses what would otherwise be ignored, or fail only once the server is announced.
func checkFlags() error {
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	switch {
	case given["grant"] && given["revoke"]:
		return errors.New("-grant and -revoke cannot be used together; revoke first, and then grant")
	case given["grant"] && *grantFlag == "", given["revoke"] && *revokeFlag == "":
		return errors.New("the tenant is empty; give its name, as in -grant acme or -revoke acme")
	case given["scopes"] && !given["grant"]:
		return errors.New("-scopes is only for -grant; -revoke deletes all of a tenant's keys")
	case *drainFlag < 0:
		return errors.New("-drain is negative; give a duration such as 2s, or 0")
	default:
		return nil
	}
}

func serve(ctx context.Context, p launch.Program, db *store.DB, credentials Credentials) (err error) {
	var shared *redis.Client
	if *redisFlag != "" {
		if shared, err = connectRedis(ctx, *redisFlag); err != nil {
			return fmt.Errorf("-redis: %w", err)
		}
		defer func() { err = errors.Join(err, shared.Close()) }()
	}
	app, err := newApp(db, credentials, shared, slog.Default())
	if err != nil {
		return err
	}
	note := "Try it at /docs. For credentials, run it again with -grant and a tenant's name."
	if db.Embedded() {
		if note, err = addDemo(ctx, db, credentials); err != nil {
			return err
		}
	}
	p.DrainDelay = *drainFlag
	return p.Serve(ctx, app, note)
}

// addDemo returns the credentials of a tenant with sample data. Its key comes from the
// secret, so that each start does not leave one more behind.
func addDemo(ctx context.Context, db *store.DB, credentials Credentials) (note string, err error) {
	if err := db.AddDemo(ctx); err != nil {
		return "", err
	}
	key := fmt.Sprintf("key_%X", credentials.derive("demo key")[:16])
	lines, err := credentials.grant(ctx, store.Caller{Tenant: "demo", Scopes: tenantScopes}, key)
	return `Try it at /docs. The tenant "demo" has sample data, and these credentials:` + "\n" + lines, err
}

func grant(ctx context.Context, credentials Credentials, caller store.Caller) error {
	lines, err := credentials.grant(ctx, caller, "key_"+rand.Text())
	if err != nil {
		return fmt.Errorf("-grant: %w", err)
	}
	_, err = fmt.Println(lines)
	return err
}

func revoke(ctx context.Context, db *store.DB, tenant string) error {
	ledger, err := db.Ledger(tenant)
	if err == nil {
		err = ledger.RevokeKeys(ctx)
	}
	if errors.Is(err, store.ErrNotFound) {
		return fmt.Errorf("-revoke: %q has no API keys", tenant)
	}
	return err
}

// connectRedis fails if the server does not respond, so that a wrong address is seen at once.
func connectRedis(ctx context.Context, address string) (*redis.Client, error) {
	if !strings.Contains(address, "://") {
		address = "redis://" + address
	}
	options, err := redis.ParseURL(address)
	if err != nil { // which may quote a password
		return nil, errors.New("want host:port, or a URL such as redis://:password@host:6379/0")
	}
	options.ContextTimeoutEnabled = true
	client := redis.NewClient(options)
	if err := client.Ping(ctx).Err(); err != nil {
		return nil, errors.Join(err, client.Close())
	}
	return client, nil
}
