package redisstore_test

import (
	"encoding/json"
	"net/http"
	"os"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/addon/idempotency/redisstore"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
)

// desk has the routes that wrote testdata/v1-forms.json.
type desk struct {
	mvc.RestController

	_ mvc.Post `path:"/orders" handler:"Order" idempotent:"1h"`
	_ mvc.Get  `path:"/orders" handler:"Notice"`
	_ mvc.Post `path:"/scans" handler:"Scan" consumes:"multipart/form-data" headers:"X-Desk" idempotent:"1h"`

	// name is in each response, and tells a replay from a new run.
	name string
}

func (d *desk) Order(flash *mvc.Flash, key idempotency.Key) (mvc.View, error) {
	return mvc.Redirect("/orders"), flash.Set("notice", d.name+" saved "+string(key))
}

func (*desk) Notice(flash *mvc.Flash) (notice string, err error) {
	_, err = flash.Get("notice", &notice)
	return notice, err
}

func (d *desk) Scan(*http.Request) string { return d.name + " scanned" }

func deskClient(t *testing.T, name string, client redis.UniversalClient) *mvctest.Client {
	owner := func(*mvc.Exchange) (string, error) { return "ada", nil }
	keys := idempotency.New(owner, idempotency.Store(redisstore.New(client, patient)))
	return apptest.Client(t, mvc.Config{Prefix: "/shop"}, &desk{name: name}, keys)
}

func order(c *mvctest.Client) *mvctest.Response {
	return c.Post("/shop/orders", mvctest.Body("application/x-www-form-urlencoded", "_once=ABC&item=tea"))
}

func scan(c *mvctest.Client, key string) *mvctest.Response {
	const body = "--b\r\nContent-Disposition: form-data; name=\"title\"\r\n\r\nBill\r\n" +
		"--b\r\nContent-Disposition: form-data; name=\"page\"; filename=\"a.txt\"\r\nContent-Type: text/plain\r\n\r\n30\r\n--b--\r\n"
	return c.Post("/shop/scans", mvctest.Header("Idempotency-Key", key), mvctest.Header("X-Desk", "1"),
		mvctest.Body("multipart/form-data; boundary=b", body))
}

// The sample has the hashes that version 1 stored for a desk called "v1". It is never made anew.
// The claim of the key "abandoned" has been overdue since the year 2000.
func TestVersion1OfFormsAndClaimsStillOpens(t *testing.T) {
	t.Parallel()
	var sample map[string]map[string][]byte
	data, err := os.ReadFile("testdata/v1-forms.json")
	must(t, err)
	must(t, json.Unmarshal(data, &sample))
	client := redistest.Start(t).Client()
	for key, hash := range sample {
		for field, value := range hash {
			must(t, client.HSet(t.Context(), key, field, value).Err())
		}
	}
	c := deskClient(t, "today", client)

	// An application stores the form's Key too, so today's must be the same.
	const formKey = "28e9ef555c3ae42e63b1960eab522861f58985868154ea30e1cb90a1c3078ee4"
	c.Follow(order(c).WantHeader("Idempotent-Replayed", "true")).WantBody("v1 saved " + formKey)
	scan(c, "done").WantBody("v1 scanned")
	scan(c, "too large").WantStatus(http.StatusConflict)
	scan(c, "abandoned").WantBody("today scanned")
	if keys := client.DBSize(t.Context()).Val(); keys != int64(len(sample)) {
		t.Errorf("Redis has %d keys, want the sample's %d", keys, len(sample))
	}

	fresh := deskClient(t, "today", redistest.Start(t).Client())
	fresh.Follow(order(fresh)).WantBody("today saved " + formKey)
}
