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

// samples has a typical value of each format.
var samples = []string{
	"Ada Lovelace", "ada", "ADA42", "42", "0123456789", "-0.25", "c0ffee", "#1a2B3c", "#fff", "+14155550", "+141555501234567", "ada.l+x@mail.example.com",
	"9b2f6c1e-3d4a-4f5b-8c6d-7e8f9a0b1c2d", "019b2f6c-1e3d-7f5b-bc6d-7e8f9a0b1c2d", "https://a-b.example.com/x/y.z?q=1&r=a:b", "http://localhost",
}

// checkQuickFormat holds each test against validator, and counts those that pass text.
func checkQuickFormat(t *testing.T, v *validator.Validate, text string, passed map[string]int) {
	t.Helper()
	check := func(tag string, quick func(string) bool) {
		if quick(text) {
			if passed[tag]++; v.Var(text, tag) != nil {
				t.Fatalf("%q passes the quick test of %s, but validator refuses it", text, tag)
			}
		}
	}
	for tag, quick := range quickFormats {
		check(tag, quick)
	}
	check("email", isPlainEmail)
}

func TestQuickFormatsAgreeWithValidator(t *testing.T) {
	v, passed := validator.New(), map[string]int{}
	for _, sample := range samples {
		for i := range len(sample) + 1 {
			checkQuickFormat(t, v, sample[:i], passed)
			for c := range rune(130) {
				checkQuickFormat(t, v, sample[:i]+string(c)+sample[i:], passed)
				checkQuickFormat(t, v, sample[:i]+string(c)+sample[min(i+1, len(sample)):], passed)
			}
		}
	}
	for tag := range quickFormats {
		if passed[tag] < 100 {
			t.Errorf("only %d values passed the quick test of %s", passed[tag], tag)
		}
	}
}

func FuzzQuickFormat(f *testing.F) {
	for _, sample := range samples {
		f.Add(sample)
	}
	v := validator.New()
	f.Fuzz(func(t *testing.T, text string) { checkQuickFormat(t, v, text, map[string]int{}) })
}
