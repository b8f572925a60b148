package jwks

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type reports struct {
	mvc.RestController `security:"bearer:read"`

	_ mvc.Get `handler:"Show"`
}

func (*reports) Show(c Caller) string { return c.Subject }

func TestTokensAreVerifiedAgainstTheIssuersKeys(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	var published atomic.Value // the key's id, or "" for an outage
	var fetches atomic.Int32
	published.Store("first")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		if published.Load() == "" {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		fmt.Fprintf(w, `{"keys":[{"kty":"RSA","kid":%q,"n":%q,"e":"AQAB"}]}`, published.Load(), base64.RawURLEncoding.EncodeToString(key.N.Bytes()))
	}))
	defer server.Close()
	issuer := &Issuer{Name: "idp", Audience: "api", KeysURL: server.URL, Client: server.Client()}
	c := apptest.Serve(t, &reports{}, auth.Bearer("bearer", issuer.Verify))

	sign := func(method jwt.SigningMethod, secret any, id string, changes jwt.MapClaims) string {
		claims := jwt.MapClaims{"iss": "idp", "aud": "api", "sub": "ann", "scope": "write read", "exp": time.Now().Add(time.Hour).Unix()}
		maps.Copy(claims, changes)
		token := jwt.NewWithClaims(method, claims)
		token.Header["kid"] = id
		text, err := token.SignedString(secret)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	signed := func(id string, changes jwt.MapClaims) string { return sign(jwt.SigningMethodRS256, key, id, changes) }
	send := func(token string) *mvctest.Response {
		return c.Get("/", mvctest.Header("Authorization", "Bearer "+token))
	}

	good, unscoped := signed("first", nil), signed("first", jwt.MapClaims{"scope": "write"})
	send(good).WantBody("ann")
	send(unscoped).WantStatus(http.StatusForbidden)
	for _, token := range []string{
		"nonsense", signed("second", nil),
		good[:strings.LastIndex(good, ".")] + unscoped[strings.LastIndex(unscoped, "."):],
		signed("first", jwt.MapClaims{"exp": 1}), signed("first", jwt.MapClaims{"exp": nil}),
		signed("first", jwt.MapClaims{"aud": "other"}), signed("first", jwt.MapClaims{"iss": "other"}),
		sign(jwt.SigningMethodHS256, key.N.Bytes(), "first", nil),
		sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, "first", nil),
	} {
		send(token).WantStatus(http.StatusUnauthorized)
	}
	if n := fetches.Load(); n != 1 {
		t.Errorf("the keys were fetched %d times, want once", n)
	}

	aMinuteLater := func(id string) {
		published.Store(id)
		issuer.fetched = issuer.fetched.Add(-time.Minute)
	}
	aMinuteLater("")
	send(good).WantBody("ann")
	send(signed("second", nil)).WantStatus(http.StatusServiceUnavailable)
	aMinuteLater("second")
	send(signed("second", nil)).WantBody("ann")
	send(good).WantStatus(http.StatusUnauthorized)
}
