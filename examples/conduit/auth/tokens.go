// Package auth signs and verifies the tokens of signed-in users.
package auth

import (
	"strconv"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// tokenLifetime is how long a sign-in lasts.
const tokenLifetime = 14 * 24 * time.Hour

// Tokens issues and verifies JSON Web Tokens. A token holds only a user's id, so
// it outlives a change of name or address.
type Tokens struct {
	key []byte
}

// NewTokens returns a Tokens that signs with key, which must be secret and have
// at least 256 random bits.
func NewTokens(key []byte) *Tokens { return &Tokens{key: key} }

// Issue returns a token for a user, which expires after two weeks.
func (t *Tokens) Issue(user int64) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.RegisteredClaims{
		Subject:   strconv.FormatInt(user, 10),
		ExpiresAt: jwt.NewNumericDate(time.Now().Add(tokenLifetime)),
	}).SignedString(t.key)
}

// Verify returns the user that a token was issued for. It fails for a token that
// has expired or that Issue did not make.
func (t *Tokens) Verify(token string) (user int64, err error) {
	var claims jwt.RegisteredClaims
	// The algorithm is pinned, as the client controls a token's header.
	_, err = jwt.ParseWithClaims(token, &claims, func(*jwt.Token) (any, error) { return t.key, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithExpirationRequired(), jwt.WithStrictDecoding())
	if err != nil {
		return 0, err
	}
	return strconv.ParseInt(claims.Subject, 10, 64)
}
