package main

import (
	"debug/buildinfo"
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mvc/mvc/examples/internal/test/postgrestest"
	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
)

type program struct{ programtest.Program }

// TestProgram runs the real binary, over TCP.
func TestProgram(t *testing.T) {
	t.Parallel()
	p := program{programtest.Build(t)}
	t.Run("it starts with a demo and its docs", p.testFirstStart)
	t.Run("two processes cannot overpay", func(t *testing.T) { postgrestest.AndSQLite(t, p.testTwoProcesses) })
	t.Run("two processes share a limit in Redis", p.testSharedLimit)
	t.Run("it grants and revokes", func(t *testing.T) { postgrestest.AndSQLite(t, p.testGrantAndRevoke) })
	t.Run("it signs with BILLING_SECRET", p.testOwnSecret)
	t.Run("it drains before it stops", p.testDrain)
	t.Run("payments outlast a crash and a pause of Redis", p.testCrash)
	t.Run("a failed start says why", p.testFailedStart)
	t.Run("the generated client is not in it", p.testModules)
}

// variables reads lines such as KEY=value.
func variables(lines ...string) map[string]string {
	values := map[string]string{}
	for _, line := range lines {
		name, value, _ := strings.Cut(line, "=")
		values[name] = value
	}
	return values
}

// grant returns what -grant prints.
func (p program) grant(t *testing.T, source, tenant string, args ...string) map[string]string {
	output := must(p.Command(t, t.TempDir(), append(args, "-db", source, "-grant", tenant)...).Output())
	return variables(strings.Fields(string(output))...)
}

// startDemo returns the program on SQLite, and the credentials that it prints.
func (p program) startDemo(t *testing.T, dir string, args ...string) (*programtest.Server, map[string]string) {
	server := p.Start(t, dir, args...)
	return server, variables(server.Line(t), server.Line(t), server.Line(t), server.Line(t))
}

func (p program) testFirstStart(t *testing.T) {
	dir := t.TempDir()
	first, demo := p.startDemo(t, dir)
	c := mvctest.New(t, first)
	c.Get("/openapi.json").WantBody(string(must(document())))
	c.Get("/docs").WantStatus(200).WantBodyContains("swagger-ui")
	c.Get("/tenants/demo/invoices/inv_1", bearer(demo["TOKEN"])).WantJSONAt("total", "181.24").WantJSONAt("paid", "100")
	c.Delete("/tenants/demo/invoices/inv_2", apiKey(demo["KEY"]), ifMatch(1)).WantStatus(204)
	secret := must(base64.StdEncoding.DecodeString(strings.TrimPrefix(demo["WEBHOOK_SECRET"], "whsec_")))
	deliver(c, "demo", sign(secret, "evt_1", time.Now(), event), event).WantStatus(200)
	c.Get("/metrics", apiKey(demo["KEY"])).WantStatus(403)
	_ = first.Stop(os.Kill)

	second, again := p.startDemo(t, dir)
	mvctest.New(t, second).Get("/tenants/demo/invoices?status=draft", bearer(demo["TOKEN"])).WantJSON(`[]`)
	if again["KEY"] != demo["KEY"] {
		t.Error("the second start made another key")
	}

	elsewhere := mvctest.New(t, p.Start(t, t.TempDir()))
	elsewhere.Get("/tenants/demo/invoices", bearer(demo["TOKEN"])).WantStatus(401)
	elsewhere.Get("/tenants/demo/invoices", apiKey(demo["KEY"])).WantStatus(401)
	deliver(elsewhere, "demo", sign(secret, "evt_1", time.Now(), event), event).WantStatus(401)
}

// testSharedLimit sends events to two processes in turn, until each has refused one. With a
// limit each, they would take twice as many. The webhook's limit is the quickest to reach.
func (p program) testSharedLimit(t *testing.T) {
	dir, redis := t.TempDir(), redistest.Start(t)
	first, demo := p.startDemo(t, dir, "-redis", redis.Addr)
	second, _ := p.startDemo(t, dir, "-redis", redis.Addr)
	clients := [2]*mvctest.Client{mvctest.New(t, first), mvctest.New(t, second)}
	secret := must(base64.StdEncoding.DecodeString(strings.TrimPrefix(demo["WEBHOOK_SECRET"], "whsec_")))

	began, passed := time.Now(), 0
	d := sign(secret, "evt_1", began, `{}`)
	var refused [2]bool
	for i := 0; !refused[0] || !refused[1]; i++ {
		if res := deliver(clients[i%2], "demo", d, `{}`); res.Status == http.StatusTooManyRequests {
			res.WantHeader("Retry-After", "1")
			refused[i%2] = true
		} else {
			res.WantStatus(422)
			passed++
		}
		if i == 10*eventLimit {
			t.Fatalf("%d events passed, and not both processes have refused one", passed)
		}
	}
	refilled := int(time.Since(began)*eventLimit/time.Minute) + 1
	if passed < eventLimit || passed > eventLimit+refilled {
		t.Errorf("%d events passed, want %d and at most %d that came back meanwhile", passed, eventLimit, refilled)
	}
}

func (p program) testGrantAndRevoke(t *testing.T, source string) {
	c := mvctest.New(t, p.Start(t, t.TempDir(), "-db", source))
	reader, other := p.grant(t, source, "acme", "-scopes", "read"), p.grant(t, source, "other")
	for _, credential := range []mvctest.Option{bearer(reader["TOKEN"]), apiKey(reader["KEY"])} {
		c.Get(acme+"/customers", credential).WantStatus(200)
		c.Delete(customer, credential).WantStatus(403)
	}
	if reader["WEBHOOK_SECRET"] != "" {
		t.Error("a caller who may not pay was given the webhook's secret")
	}
	must(p.Command(t, t.TempDir(), "-db", source, "-revoke", "acme").Output())
	c.Get(acme+"/customers", apiKey(reader["KEY"])).WantStatus(401)
	c.Get("/tenants/other/customers", apiKey(other["KEY"])).WantStatus(200)
}

func (p program) testOwnSecret(t *testing.T) {
	grant := p.Command(t, t.TempDir(), "-grant", "acme")
	grant.Env = append(os.Environ(), "BILLING_SECRET="+string(credentials.secret))
	token := variables(strings.Fields(string(must(grant.Output())))...)["TOKEN"]
	if caller, err := credentials.checkToken(t.Context(), token); err != nil || caller.Tenant != "acme" {
		t.Errorf("the token is of %v (%v), want one of acme under BILLING_SECRET", caller, err)
	}

	short := p.Command(t, t.TempDir(), "-grant", "acme")
	short.Env = append(os.Environ(), "BILLING_SECRET=short")
	if output, err := short.CombinedOutput(); err == nil || !strings.Contains(string(output), "at least 32 bytes") {
		t.Errorf("a short secret ended with %v and printed %q", err, output)
	}
}

func (p program) testDrain(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a process an interrupt")
	}
	server, demo := p.startDemo(t, t.TempDir(), "-drain", "1h")
	c := mvctest.New(t, server, apiKey(demo["KEY"]))
	c.Get("/readyz").WantStatus(200)
	server.Signal(t, os.Interrupt)
	redistest.Eventually(t, "the drain", func() error {
		if status := c.Get("/readyz").Status; status != http.StatusServiceUnavailable {
			return fmt.Errorf("/readyz is %d", status)
		}
		return nil
	})
	c.Get("/livez").WantStatus(200)
	pay(c, "/tenants/demo/invoices/inv_1", "1").WantStatus(201)

	if err := p.Start(t, t.TempDir(), "-drain", "1ms").Stop(os.Interrupt); err != nil {
		t.Errorf("after its drain the program ended with %v", err)
	}
}

func (p program) testTwoProcesses(t *testing.T, source string) {
	dir, token := t.TempDir(), bearer(p.grant(t, source, "acme")["TOKEN"])
	clients := []*mvctest.Client{mvctest.New(t, p.Start(t, dir, "-db", source), token), mvctest.New(t, p.Start(t, dir, "-db", source), token)}
	addCustomer(clients[0], acme, "Sample Bakery")
	addOpen(clients[1], invoiceOf("1"))

	var made atomic.Int32
	var wg sync.WaitGroup
	for i := range 32 {
		wg.Go(func() {
			switch res := pay(clients[i%2], invoice, "0.10"); res.Status {
			case http.StatusCreated:
				made.Add(1)
			case http.StatusConflict:
			default:
				t.Errorf("a payment got %d: %s", res.Status, res.Body)
			}
		})
	}
	wg.Wait()
	if stored := pages(clients[0], invoice+"/payments")[0]; made.Load() != 10 || len(stored) != 10 {
		t.Errorf("%d payments were acknowledged and %d stored, want 10", made.Load(), len(stored))
	}
	clients[1].Get(invoice).WantJSONAt("status", "paid").WantJSONAt("paid", "1")
}

func (p program) testFailedStart(t *testing.T) {
	for args, want := range map[string]string{ //nolint:gosec // an invented password
		"-db mysql://billing:secret@127.0.0.1/billing":         "must be a file or a postgres:// URL",
		"-db postgres://billing:secret@127.0.0.1:port/billing": "cannot parse",
		"-db no/such/folder/billing.db":                        "open no/such/folder/billing.db",
		"-redis redis://:secret@127.0.0.1:port":                "-redis: want host:port",
		"-redis unix://" + t.TempDir() + "/none":               "-redis: ",
		"-grant Acme":                                          `"Acme" is no tenant`,
		"-grant acme -scopes read,wirte":                       `"wirte" is no scope; choose from read,write,pay,metrics`,
		"-grant acme -revoke acme":                             "cannot be used together",
		"-revoke acme -scopes pay":                             "-scopes is only for -grant",
		"-revoke=":                                             "the tenant is empty",
		"-grant=":                                              "the tenant is empty",
		"-drain -1s":                                           "-drain is negative",
		"-revoke acme":                                         `"acme" has no API keys`,
	} {
		output, err := p.Command(t, t.TempDir(), strings.Fields(args)...).CombinedOutput()
		if err == nil || !strings.Contains(string(output), want) || strings.Contains(string(output), "secret") {
			t.Errorf("%s ended with %v and printed %q, want %q and no password", args, err, output, want)
		}
	}
}

func (p program) testModules(t *testing.T) {
	info, err := buildinfo.ReadFile(string(p.Program))
	if err != nil {
		t.Fatal(err)
	}
	if modules := info.String(); !strings.Contains(modules, "jackc/pgx") || strings.Contains(modules, "oapi-codegen") {
		t.Errorf("the binary's modules should have pgx, and nothing of oapi-codegen:\n%s", modules)
	}
}
