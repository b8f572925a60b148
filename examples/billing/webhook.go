package main

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/billing/store"
)

// Webhooks takes the events of a tenant's payment provider, which has no token or key.
// [SignatureCheck] guards it.
type Webhooks struct {
	mvc.RestController `path:"/webhooks/{tenant}" security:"none" signed:"true" rate:"600/1m" maxBody:"64KiB" description:"Events from a payment provider, signed as in Standard Webhooks."`

	_ mvc.Post `path:"/payments" handler:"Payment" errors:"401" summary:"Record a payment that a provider has received"`
}

// Delivery is the headers of an event.
type Delivery struct {
	ID        string `header:"Webhook-Id" validate:"required,max=255,printascii,excludes=." doc:"The same in each delivery of an event. It has no full stop."`
	Timestamp int64  `header:"Webhook-Timestamp" validate:"required" doc:"When this delivery was sent, in seconds since 1970."`
	Signature string `header:"Webhook-Signature" validate:"required" doc:"'v1,' and the HMAC-SHA256 of id.timestamp.body, in base64."`
}

// PaymentEvent says that an invoice was paid, in part or in full.
type PaymentEvent struct {
	Invoice store.InvoiceID `json:"invoice" validate:"required" example:"inv_1"`
	store.PaymentInput
}

// Payment records an event's payment once, however often the event is delivered.
func (*Webhooks) Payment(ctx context.Context, l store.Ledger, d Delivery, event mvc.Body[PaymentEvent]) (store.Payment, error) {
	return l.Pay(ctx, event.Value.Invoice, event.Value.PaymentInput, store.FromEvent(d.ID))
}

// tolerance is how far a delivery's timestamp may be from the clock. It bounds the time
// in which somebody who has seen a delivery can send it again.
const tolerance = 5 * time.Minute

// SignatureCheck lets only events pass that were lately signed with the tenant's secret.
type SignatureCheck struct {
	mvc.Interceptor `tag:"signed"`

	secretOf func(tenant string) []byte
}

// PreHandle refuses any other event.
func (c *SignatureCheck) PreHandle(x *mvc.Exchange) (bool, error) { return c.verify(x) }

// signersTenant is whose limit an event counts against. It is empty without the tenant's
// signature, so a stranger uses up only the limit of their own address.
func (c *SignatureCheck) signersTenant(x *mvc.Exchange) (string, error) {
	if signed, err := c.verify(x); !signed {
		return "", err
	}
	return x.PathValue("tenant"), nil
}

// verify checks the exact bytes of the body, before anything parses them.
func (c *SignatureCheck) verify(x *mvc.Exchange) (bool, error) {
	r := x.Request()
	timestamp := r.Header.Get("Webhook-Timestamp")
	seconds, err := strconv.ParseInt(timestamp, 10, 64)
	if err != nil || time.Since(time.Unix(seconds, 0)).Abs() > tolerance {
		return false, &mvc.Problem{Status: http.StatusUnauthorized, Detail: "Webhook-Timestamp must be within 5 minutes of now."}
	}
	body, fits, err := mvc.PeekBody(x, 64<<10)
	if err != nil || !fits {
		return false, err
	}

	mac := hmac.New(sha256.New, c.secretOf(x.PathValue("tenant")))
	fmt.Fprintf(mac, "%s.%s.%s", r.Header.Get("Webhook-Id"), timestamp, body)
	want := []byte("v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	// A provider sends several signatures while it changes its secret.
	for signature := range strings.FieldsSeq(r.Header.Get("Webhook-Signature")) {
		if hmac.Equal([]byte(signature), want) {
			return true, nil
		}
	}
	return false, &mvc.Problem{Status: http.StatusUnauthorized, Detail: "Webhook-Signature does not match the event."}
}
