package main

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/examples/billing/store"
)

// tenantScopes is all that a tenant's own programs need. The scope "metrics" is the
// operator's, since the metrics count every tenant's requests.
var (
	tenantScopes = []string{"read", "write", "pay"}
	knownScopes  = append(slices.Clone(tenantScopes), "metrics")
)

const tokenLifetime = 24 * time.Hour

// Credentials makes and checks bearer tokens, API keys and the secrets of webhooks.
type Credentials struct {
	db     *store.DB
	secret []byte
}

// newCredentials signs with the secret, or if that is empty with the database's own.
func newCredentials(ctx context.Context, db *store.DB, secret string) (c Credentials, err error) {
	if secret == "" {
		secret, err = db.Secret(ctx)
	} else if len(secret) < 32 {
		err = errors.New("BILLING_SECRET must have at least 32 bytes; make one with: openssl rand -hex 32")
	}
	return Credentials{db: db, secret: []byte(secret)}, err
}

// claims is the content of a token. Its subject is the tenant.
type claims struct {
	jwt.RegisteredClaims

	Scope string `json:"scope"`
}

// checkToken is the function of the scheme "bearer".
func (c Credentials) checkToken(_ context.Context, token string) (store.Caller, error) {
	var content claims
	_, err := jwt.ParseWithClaims(token, &content, func(*jwt.Token) (any, error) { return c.derive("token"), nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithExpirationRequired())
	if err != nil {
		return store.Caller{}, auth.ErrInvalid
	}
	return store.Caller{Tenant: content.Subject, Scopes: strings.Fields(content.Scope)}, nil
}

// token returns a bearer token of the caller.
func (c Credentials) token(caller store.Caller, expires time.Time) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		RegisteredClaims: jwt.RegisteredClaims{Subject: caller.Tenant, ExpiresAt: jwt.NewNumericDate(expires)},
		Scope:            strings.Join(caller.Scopes, " "),
	}).SignedString(c.derive("token"))
}

// webhookSecret signs the events of one tenant, and so cannot sign another's.
func (c Credentials) webhookSecret(tenant string) []byte { return c.derive("webhook " + tenant) }

// derive returns a key for one purpose, which tells nothing of the secret or of its other keys.
func (c Credentials) derive(purpose string) []byte {
	mac := hmac.New(sha256.New, c.secret)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

// grant stores an API key of the caller, and returns it with a token, as lines for a shell.
// A caller who may pay also gets the secret of the tenant's webhook.
func (c Credentials) grant(ctx context.Context, caller store.Caller, key string) (string, error) {
	ledger, err := c.db.Ledger(caller.Tenant)
	if err != nil {
		return "", fmt.Errorf("%q is no tenant; use up to 40 small letters, digits and hyphens", caller.Tenant)
	}
	for _, scope := range caller.Scopes {
		if !slices.Contains(knownScopes, scope) {
			return "", fmt.Errorf("%q is no scope; choose from %s", scope, strings.Join(knownScopes, ","))
		}
	}
	token, err := c.token(caller, time.Now().Add(tokenLifetime))
	if err != nil {
		return "", err
	}
	lines := "TOKEN=" + token + "\nKEY=" + key
	if caller.HasScope("pay") {
		lines += "\nWEBHOOK_SECRET=whsec_" + base64.StdEncoding.EncodeToString(c.webhookSecret(caller.Tenant))
	}
	return lines, ledger.AddKey(ctx, key, caller.Scopes)
}
