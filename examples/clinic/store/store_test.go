package store

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func seeded(t *testing.T) *Store {
	t.Helper()
	s, err := Open(t.Context(), filepath.Join(t.TempDir(), "clinic.db"))
	if err == nil {
		t.Cleanup(func() { _ = s.Close() })
		err = s.Seed(t.Context(), "hash", time.Now())
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func errOf[T any](_ T, err error) error { return err }

func TestDeletedSamplesAreNotSeededAgain(t *testing.T) {
	s, ctx := seeded(t), t.Context()
	if err := errors.Join(s.DeleteOwner(ctx, 1), s.Seed(ctx, "hash", time.Now())); err != nil {
		t.Fatal(err)
	}
	// The first owner had two pets, which had three visits.
	if got, err := s.Summary(ctx); err != nil || got.Owners != 17 || got.Pets != 18 || got.Visits != 7 {
		t.Errorf("there are %d owners, %d pets and %d visits (%v); want 17, 18 and 7", got.Owners, got.Pets, got.Visits, err)
	}
}

func TestSearch(t *testing.T) {
	s := seeded(t)
	for text, want := range map[string][]string{
		" ALICE ":      {"Alice Example"},
		"übungs":       {"Jörg Übungsfall"},
		"KRU\u0308MEL": {"Erika Mustermann"},
		"보기":           {"김예시", "이견본"},
		"555-0102":     {"Ben Placeholder"},
		"%":            nil,

		"5550101":        {"Alice Example"},
		"(555) 01-02":    {"Ben Placeholder"},
		"jorg":           {"Jörg Übungsfall"},
		"krumel erika":   {"Erika Mustermann"},
		"Example Alice":  {"Alice Example"},
		"Alice Mockford": nil,
	} {
		page, err := s.SearchOwners(t.Context(), text, 1)
		var got []string
		for _, o := range page.Owners {
			got = append(got, o.Name)
		}
		if err != nil || !slices.Equal(got, want) || page.Total != len(want) {
			t.Errorf("%q finds %q of %d (%v), want %q", text, got, page.Total, err, want)
		}
	}
}

func TestOnlyUnseenPetsOfWillingOwnersAreDue(t *testing.T) {
	owners, err := seeded(t).OwnersToRemind(t.Context(), time.Now().AddDate(0, 0, -15))
	var got []string
	for _, o := range owners {
		for _, pet := range o.Pets {
			got = append(got, pet.Name)
		}
	}
	// Marmalade was last seen 21 days ago. The owners of Mango and Noodle want no reminders.
	if want := []string{"Marmalade", "Krümel", "Flocke", "Socke", "Pepper", "Ghost", "Beta"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("%q are due (%v), want %q", got, err, want)
	}
}

func TestPagesStayInRange(t *testing.T) {
	s := seeded(t)
	for asked, want := range map[int][4]int{-1: {0, 1, 2, PageSize}, 2: {1, 2, 3, PageSize}, 1 << 30: {2, 3, 0, 2}} {
		p, err := s.SearchOwners(t.Context(), "", asked)
		if got := [4]int{p.Previous(), p.Number, p.Next(), len(p.Owners)}; err != nil || got != want {
			t.Errorf("page %d: previous, number, next and size are %v (%v), want %v", asked, got, err, want)
		}
	}
}

func TestMissingRecords(t *testing.T) {
	s, ctx := seeded(t), t.Context()
	const absent = 999
	for name, err := range map[string]error{
		"Staff": errOf(s.Staff(ctx, absent)), "Photo": errOf(s.Photo(ctx, 1)),
		"UpdateOwner": s.UpdateOwner(ctx, absent, Contact{}), "DeleteOwner": s.DeleteOwner(ctx, absent),
		"CreatePet": errOf(s.CreatePet(ctx, absent, Animal{}, nil)), "UpdatePet": s.UpdatePet(ctx, absent, Animal{}, nil),
		"CreateVisit": errOf(s.CreateVisit(ctx, absent, Treatment{VetID: 1})), "UpdateVisit": s.UpdateVisit(ctx, absent, Treatment{VetID: 1}),
	} {
		if !errors.Is(err, ErrNotFound) {
			t.Errorf("%s: error = %v, want %v", name, err, ErrNotFound)
		}
	}
}

func TestRoles(t *testing.T) {
	for _, tc := range []struct {
		has, needs Role
		want       bool
	}{
		{Manager, Reception, true}, {Veterinarian, Veterinarian, true}, {Reception, Veterinarian, false},
		{"", Reception, false}, {Manager, "manger", false}, {"", "", false},
	} {
		if got := (Staff{Role: tc.has}).Has(tc.needs); got != tc.want {
			t.Errorf("%q has %q = %v, want %v", tc.has, tc.needs, got, tc.want)
		}
	}
}

func TestCents(t *testing.T) {
	for text, want := range map[string]string{
		"12": "12.00", "12.5": "12.50", " 12.05 ": "12.05", "0": "0.00", "999999.99": "999999.99",
		"1,000": "", "1.000": "", "-1": "", "1e3": "", "1000000": "", "": "",
	} {
		var c Cents
		var got []byte
		if c.UnmarshalText([]byte(text)) == nil {
			got, _ = c.MarshalText()
		}
		if string(got) != want {
			t.Errorf("%q reads as %q, want %q", text, got, want)
		}
	}
}
