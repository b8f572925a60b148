package password

import (
	"context"
	"errors"
	"strings"
	"testing"
)

var cheap = Cost{MemoryKiB: 8, Passes: 1}

func hash(t *testing.T, p *Hasher, password string) string {
	t.Helper()
	h, err := p.Hash(t.Context(), password)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestMatch(t *testing.T) {
	p := NewHasher(cheap)
	long := strings.Repeat("語", 63)
	for _, tc := range []struct {
		name, hash, password string
		want                 bool
	}{
		{"same", hash(t, p, "correct horse"), "correct horse", true},
		{"other case", hash(t, p, "correct horse"), "Correct horse", false},
		{"64 characters of 3 bytes", hash(t, p, long+"一"), long + "一", true},
		{"the last of them differs", hash(t, p, long+"一"), long + "二", false},
		{"composed and decomposed", hash(t, p, "caf\u00e9"), "cafe\u0301", true},
		{"made at another cost", hash(t, NewHasher(Cost{MemoryKiB: 16, Passes: 2}), "old"), "old", true},
		{"no user", "", "", false},
	} {
		if got, err := p.Match(t.Context(), tc.hash, tc.password); got != tc.want || err != nil {
			t.Errorf("%s: Match = %v, %v; want %v", tc.name, got, err, tc.want)
		}
	}
}

func TestHashesAreSaltedAndNameTheirCost(t *testing.T) {
	p := NewHasher(DefaultCost())
	first, second := hash(t, p, "secret"), hash(t, p, "secret")
	if first == second || !strings.HasPrefix(first, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Errorf("hashes of one password:\n%s\n%s", first, second)
	}
}

func TestMalformedHashesMatchNothing(t *testing.T) {
	p := NewHasher(cheap)
	good := hash(t, p, "secret")
	for _, bad := range []string{
		"secret", good[:strings.LastIndex(good, "$")+1], good + "!",
		strings.Replace(good, "t=1", "t=0", 1), strings.Replace(good, "argon2id", "argon2i", 1),
	} {
		if ok, err := p.Match(t.Context(), bad, "secret"); ok || err == nil {
			t.Errorf("Match(%q) = %v, %v; want an error", bad, ok, err)
		}
	}
}

func TestHashingWaitsForASlot(t *testing.T) {
	p := NewHasher(cheap)
	stored := hash(t, p, "secret")
	for range cap(p.slots) {
		p.slots <- struct{}{}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, h := range []string{stored, ""} {
		if ok, err := p.Match(ctx, h, "secret"); ok || !errors.Is(err, context.Canceled) {
			t.Errorf("with no slot free, Match(%q) = %v, %v; want %v", h, ok, err, context.Canceled)
		}
	}
	<-p.slots
	if ok, err := p.Match(t.Context(), stored, "secret"); !ok || err != nil {
		t.Errorf("with a slot free, Match = %v, %v", ok, err)
	}
}
