package validate

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/go-playground/validator/v10"
)

func TestPlainEmailsAreValidators(t *testing.T) {
	v := validator.New()
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // seeded on purpose
	pieces := []string{"a", "Z", "ab", "com", "0", "42", ".", ".", "-", "_", "+", "@", " ", "é", "`", "{"}
	word := func() string {
		var b strings.Builder
		for range 1 + random.IntN(4) {
			b.WriteString(pieces[random.IntN(1+random.IntN(len(pieces)))])
		}
		return b.String()
	}
	plain := 0
	for range 30_000 {
		text := word() + pieces[11*random.IntN(2)] + word() + "." + word()
		valid := v.Var(text, "email") == nil
		if isPlainEmail(text) {
			if plain++; !valid {
				t.Fatalf("%q is plain, but validator refuses it", text)
			}
		}
		if valid && !strings.Contains(text, "@") {
			t.Fatalf("validator accepts %q, which has no @", text)
		}
	}
	if plain < 1000 {
		t.Fatalf("only %d addresses were plain", plain)
	}
}
