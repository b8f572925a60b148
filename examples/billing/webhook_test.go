package main

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/mvctest"
)

const event = `{"invoice":"inv_1","amount":"10","receivedOn":"2026-01-15","method":{"kind":"card","last4":"4242"},"fee":"0.3"}`

// sign returns the headers that a provider sends with an event.
func sign(secret []byte, id string, at time.Time, event string) Delivery {
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(id + "." + strconv.FormatInt(at.Unix(), 10) + "." + event))
	return Delivery{ID: id, Timestamp: at.Unix(), Signature: "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))}
}

// signed is a delivery of now, under acme's secret.
func signed(id, event string) Delivery {
	return sign(credentials.webhookSecret("acme"), id, time.Now(), event)
}

func deliver(c *mvctest.Client, tenant string, d Delivery, event string) *mvctest.Response {
	return c.Post("/webhooks/"+tenant+"/payments", body("%s", event), mvctest.Header("Webhook-Id", d.ID),
		mvctest.Header("Webhook-Timestamp", strconv.FormatInt(d.Timestamp, 10)), mvctest.Header("Webhook-Signature", d.Signature))
}

func TestAnEventIsRecordedOnce(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *mvctest.Client) {
		addOpen(c, invoiceOf("30"))
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() { deliver(c, "acme", signed("evt_1", event), event).WantStatus(200).WantJSONAt("id", "pay_1") })
		}
		wg.Wait()
		c.Get(invoice).WantJSONAt("paid", "10")

		changed := strings.Replace(event, `"10"`, `"11"`, 1)
		deliver(c, "acme", signed("evt_1", changed), changed).WantStatus(422)
		pay(c.With(idempotencyKey("evt_1")), invoice, "10").WantStatus(201).WantJSONAt("id", "pay_2")

		rotating := signed("evt_2", event)
		rotating.Signature = "v1,b2xk " + rotating.Signature
		deliver(c, "acme", rotating, event).WantStatus(200).WantJSONAt("id", "pay_3")
		deliver(c, "acme", signed("evt_3", event), event).WantStatus(409)
	})
}

func TestOnlyASignedEventPasses(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *mvctest.Client) {
		addOpen(c, invoiceOf("100"))
		secret, good := credentials.webhookSecret("acme"), signed("evt_1", event)
		for _, bad := range []Delivery{
			{ID: good.ID, Timestamp: good.Timestamp},
			{ID: good.ID, Timestamp: good.Timestamp, Signature: good.Signature[:10]},
			{ID: "evt_2", Timestamp: good.Timestamp, Signature: good.Signature},
			{ID: good.ID, Timestamp: good.Timestamp - 1, Signature: good.Signature},
			signed("evt_1", event+" "),
			sign(credentials.webhookSecret("other"), "evt_1", time.Now(), event),
			sign(secret, "evt_1", time.Now().Add(-6*time.Minute), event),
			sign(secret, "evt_1", time.Now().Add(time.Hour), event),
			sign(secret, "evt_1", time.Unix(1<<63-1, 0), event),
		} {
			deliver(c, "acme", bad, event).WantStatus(401)
		}
		c.Post("/webhooks/acme/payments", body("%s", event)).WantStatus(401) // a token is no signature

		deliver(c, "acme", signed("", event), event).WantStatus(422).WantFieldError("Webhook-Id", "required")
		deliver(c, "acme", signed("evt.1", event), event).WantStatus(422).WantFieldError("Webhook-Id", "excludes")
		deliver(c, "acme", signed("evt_1", `{}`), `{}`).WantStatus(422).WantFieldError("invoice", "required")
		large := event + strings.Repeat(" ", 64<<10)
		deliver(c, "acme", signed("evt_1", large), large).WantStatus(413)
		c.Get(invoice).WantJSONAt("paid", "0")
	})
}

const eventLimit = 600

// TestOnlySignedEventsUseATenantsLimit runs on a clock that stands still. Its events are
// empty, so that they end with 422 after the guards, and need no database.
func TestOnlySignedEventsUseATenantsLimit(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		c := mvctest.New(t, must(withoutDatabase()))
		useUp := func(tenant, signer string, status int) {
			d := sign(credentials.webhookSecret(signer), "evt_1", time.Now(), `{}`)
			for range eventLimit {
				if got := deliver(c, tenant, d, `{}`).Status; got != status {
					t.Fatalf("got %d within the limit, want %d", got, status)
				}
			}
			deliver(c, tenant, d, `{}`).WantStatus(429).WantHeader("Retry-After", "1")
		}
		// All come from one address.
		useUp("acme", "other", 401)
		useUp("acme", "acme", 422)
		useUp("other", "other", 422)
		c.Get(acme+"/invoices/bad", as("acme")).WantStatus(400)
		time.Sleep(time.Second)
		deliver(c, "acme", signed("evt_1", `{}`), `{}`).WantStatus(422)
	})
}
