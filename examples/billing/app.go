package main

import (
	"context"
	"embed"
	"log/slog"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
	"github.com/shopspring/decimal"
	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/health"
	"github.com/mvc/mvc/addon/idempotency"
	retrystore "github.com/mvc/mvc/addon/idempotency/redisstore"
	"github.com/mvc/mvc/addon/ratelimit"
	limitstore "github.com/mvc/mvc/addon/ratelimit/redisstore"
	"github.com/mvc/mvc/examples/billing/store"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/openapi/swaggerui"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

//go:embed messages.properties
var messages embed.FS

// newApp puts the application together. Limits and idempotency keys are in Redis, or in
// memory if shared is nil.
func newApp(db *store.DB, credentials Credentials, shared *redis.Client, logger *slog.Logger) (*mvc.App, error) {
	signatures := &SignatureCheck{secretOf: credentials.webhookSecret}
	byTenant := ratelimit.Key(func(x *mvc.Exchange) (string, error) {
		if x.Tag("signed") != "" {
			return signatures.signersTenant(x)
		}
		return callersTenant(x)
	})
	limits, retries := ratelimit.New(byTenant), idempotency.New(callersTenant)
	if shared != nil {
		limits = ratelimit.New(byTenant, ratelimit.Store(limitstore.New(shared)))
		retries = idempotency.New(callersTenant, idempotency.Store(retrystore.New(shared)))
	}
	measure, metrics := newMetrics(db)

	return mvc.New(mvc.Config{Logger: logger, MaxBodyBytes: 1 << 20},
		measure,

		// What a request passes on its way to a handler, in that order.
		limits,
		auth.Bearer("bearer", credentials.checkToken),
		auth.APIKey("key", "X-API-Key", credentials.db.CallerOfKey),
		auth.InvalidFor(store.ErrNotFound),
		TenantCheck{},
		signatures,
		retries,
		ledgers(db),

		newCustomers(),
		newInvoices(),
		&Payments{},
		&Attachments{},
		&Balances{},
		&Webhooks{},

		// Redis is no check: every process would fail it at once, and most requests do without it.
		health.Live("/livez"),
		health.Ready("/readyz", map[string]func(context.Context) error{"database": db.Ping}),
		mvc.Tagged(`security:"bearer:metrics key:metrics"`, mvc.Handle("GET /metrics", metrics)),

		mvc.Enum(store.Draft, store.Open, store.Paid, store.Void),
		mvc.Enum(store.EUR, store.GBP, store.USD),
		mvc.OneOf[store.PaymentMethod]("kind",
			mvc.Case[store.Card]("card"), mvc.Case[store.Transfer]("transfer"), mvc.Case[store.Cash]("cash")),
		prefixed[store.CustomerID](),
		prefixed[store.InvoiceID](),
		prefixed[store.PaymentID](),
		prefixed[store.AttachmentID](),
		mvc.Rule("places", hasPlaces),
		mvc.Rule("text", isText),
		i18n.Messages(messages, language.English),

		mvc.StatusFor(store.ErrNotFound, 404),
		mvc.StatusFor(store.ErrStale, 412),
		&Errors{},

		render.CSV(),
		mvc.Versions{Header: "API-Version", Default: "1"},
		openapi.Endpoint("/openapi.json", apiInfo("2")),
		openapi.Endpoint("/openapi-1.json", apiInfo("1")),
		swaggerui.Endpoint("/docs", "/openapi.json"),
	)
}

// apiInfo is all of a version's OpenAPI document that does not come from the controllers.
func apiInfo(version string) openapi.Info {
	return openapi.Info{
		Title: "Billing", Version: version, APIVersion: version,
		Description: "Customers, invoices and payments. Amounts are exact decimals, in strings. " +
			"On SQLite the tenant `demo` has the customer `cus_1` and the invoices `inv_1` and `inv_2`, " +
			"and the program prints its token and its key.",
	}
}

// prefixed makes an id travel as its text, such as inv_7.
func prefixed[K store.ID]() mvc.Component {
	parse := func(text string) (K, error) {
		id, ok := store.ParseID[K](text)
		if !ok {
			return 0, mvc.Invalid(mvc.FieldError{Code: "type", Message: "must be an id such as " + K(1).String()})
		}
		return id, nil
	}
	return mvc.WireType(parse, K.String)
}

// hasPlaces is the rule places=2: a number has at most that many decimal places.
func hasPlaces(d decimal.Decimal, param string) bool {
	places, err := strconv.ParseInt(param, 10, 32)
	return err == nil && d.Shift(int32(places)).IsInteger()
}

// isText is the rule text: a string has no NUL, which PostgreSQL cannot store.
func isText(s, _ string) bool { return !strings.ContainsRune(s, 0) }
