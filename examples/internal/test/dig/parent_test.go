package dig

import (
	"errors"
	"strings"
	"testing"

	"go.uber.org/dig"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

type (
	Database struct{ Host string }
	Catalog  interface{ Source() string }
	stored   struct{ db *Database }
	canned   struct{}
)

func (s *stored) Source() string { return s.db.Host }
func (canned) Source() string    { return "canned" }

type Shop struct {
	mvc.RestController
	_ mvc.Get `path:"/sources" handler:"Sources"`

	Catalog Catalog   `inject:""`
	Primary *Database `inject:""`
	Replica *Database `inject:"replica"`
}

func (c *Shop) Sources() []string {
	return []string{c.Catalog.Source(), c.Primary.Host, c.Replica.Host}
}

func TestDigStandsInAsAParent(t *testing.T) {
	c := dig.New()
	if err := errors.Join(
		c.Provide(func() *Database { return &Database{"db1"} }),
		c.Provide(func() *Database { return &Database{"db2"} }, dig.Name("replica")),
		c.Provide(func(db *Database) *stored { return &stored{db} }, dig.As(new(Catalog))),
	); err != nil {
		t.Fatal(err)
	}
	cfg := mvc.Config{Parent: &Parent{Container: c}}
	for want, components := range map[string][]any{
		`["db1","db1","db2"]`:    {&Shop{}},
		`["canned","db1","db2"]`: {&Shop{}, canned{}},
	} {
		app, err := mvc.New(cfg, components...)
		if err != nil {
			t.Fatal(err)
		}
		mvctest.New(t, app).Get("/sources").WantJSON(want)
	}
}

func TestWhatDigLacksOrCannotBuildStopsStartUp(t *testing.T) {
	c, errDown := dig.New(), errors.New("the database is down")
	if err := c.Provide(func() (*Database, error) { return nil, errDown }); err != nil {
		t.Fatal(err)
	}
	_, err := mvc.New(mvc.Config{Parent: &Parent{Container: c}}, &Shop{})
	if !errors.Is(err, errDown) {
		t.Fatalf("got %v", err)
	}
	for _, want := range []string{
		"field Catalog: no component fits dig.Catalog; pass one",
		"field Primary: dig cannot build *dig.Database: the database is down",
		`field Replica: no component is named "replica"`,
	} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%v\nlacks %s", err, want)
		}
	}
}
