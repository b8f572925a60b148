package pattern

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestGlobAgreesWithItsRegularExpression(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the cases must repeat
	letters := []string{"a", "a", "b", "-", "é"}
	matched := 0
	for range 500 {
		text := "/a"[:1+r.IntN(2)]
		for i := range 2 + r.IntN(4) {
			text += []string{fmt.Sprintf("{v%d}", i), fmt.Sprintf("{v%d}", i), "*a", "a", "ab", "-", "é"}[r.IntN(7)]
		}
		p, err := Parse(text)
		if err != nil {
			t.Fatal(text, err)
		}
		s := &p.segments[0]
		if s.glob == nil {
			continue
		}
		_, gaps := globOf(s.parts)
		for range 100 {
			segment := []string{"", "", "\n", "\xc3"}[r.IntN(4)]
			for range r.IntN(8) {
				segment += letters[r.IntN(len(letters))]
			}
			want := s.re.FindStringSubmatch(segment)
			for i, part := range s.parts {
				got, ok := s.glob.match(segment, gaps[i])
				if ok != (want != nil) || ok && part.name != "" && got != want[s.re.SubexpIndex(groupName(i))] {
					t.Fatalf("%s on %q: part %d is %q, %t; want %q", text, segment, i, got, ok, want)
				}
			}
			if want != nil {
				matched++
			}
		}
	}
	if matched < 2000 {
		t.Errorf("only %d segments matched", matched)
	}
}
