package auth

import (
	"bytes"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

var key = bytes.Repeat([]byte{1}, 32)

func TestATokenLastsTwoWeeks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // on a clock that sleeping advances at once
		tokens := NewTokens(key)
		token, err := tokens.Issue(42)
		if err != nil {
			t.Fatal(err)
		}
		time.Sleep(14*24*time.Hour - time.Second)
		if user, err := tokens.Verify(token); user != 42 || err != nil {
			t.Errorf("in its last second, Verify = %d, %v; want 42", user, err)
		}
		time.Sleep(time.Second)
		if _, err := tokens.Verify(token); !errors.Is(err, jwt.ErrTokenExpired) {
			t.Errorf("afterwards, error = %v, want %v", err, jwt.ErrTokenExpired)
		}
	})
}

func TestVerifyRefusesWhatIssueDidNotMake(t *testing.T) {
	sign := func(method jwt.SigningMethod, key any, claims jwt.MapClaims) string {
		token, err := jwt.NewWithClaims(method, claims).SignedString(key)
		if err != nil {
			t.Fatal(err)
		}
		return token
	}
	later := time.Now().Add(time.Hour).Unix()
	claims := jwt.MapClaims{"sub": "42", "exp": later}
	tokens := NewTokens(key)
	if _, err := tokens.Verify(sign(jwt.SigningMethodHS256, key, claims)); err != nil {
		t.Fatalf("the token that the others depart from is refused: %v", err)
	}
	for name, token := range map[string]string{
		"no token":          "a.b.c",
		"another key":       sign(jwt.SigningMethodHS256, bytes.Repeat([]byte{2}, 32), claims),
		"another algorithm": sign(jwt.SigningMethodHS512, key, claims),
		"no signature":      sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, claims),
		"no expiry":         sign(jwt.SigningMethodHS256, key, jwt.MapClaims{"sub": "42"}),
		"no user":           sign(jwt.SigningMethodHS256, key, jwt.MapClaims{"exp": later}),
	} {
		if user, err := tokens.Verify(token); err == nil {
			t.Errorf("%s: verified as user %d", name, user)
		}
	}
}
