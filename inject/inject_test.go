package inject_test

import (
	"errors"
	"reflect"
	"sync"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/i18n"
)

type Service struct {
	Store   *Store `inject:""`
	Mailer  Mailer `inject:""`
	Replica *Store `inject:"replica"`
}

func TestEachApplicationOverridesWhatItLikes(t *testing.T) {
	primary, replica, smtp, shared := &Store{"primary"}, &Store{"replica"}, &SMTP{}, &Service{}
	root := container(t, container(t, nil, inject.Named("replica", replica)), primary, smtp, shared)

	plain, byType, byName := &Service{}, &Service{}, &Service{}
	own := &Store{"own"}
	apptest.Client(t, under(root), inject.Named("s", plain))
	apptest.Client(t, under(root), inject.Named("s", byType), own, Outbox{})
	apptest.Client(t, under(root), inject.Named("s", byName), inject.Named("replica", own))

	same(t, *plain, Service{primary, smtp, replica})
	same(t, *byType, Service{own, Outbox{}, replica})
	same(t, *byName, Service{own, smtp, own})
	same(t, *shared, *plain)
}

func TestApplicationsStartAtOnceUnderOneRoot(t *testing.T) {
	store := &Store{}
	root := container(t, nil, store, &step{name: "root"})
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			c := &Needs[*Store]{}
			wantMistakes(t, appError(under(root), c))
			same(t, c.Got, store)
		})
	}
	group.Wait()
}

type Retrying struct {
	Next Mailer `inject:""`
}

func (r *Retrying) Via() string { return "retrying " + r.Next.Via() }

func TestAComponentWrapsItsParents(t *testing.T) {
	c := &Needs[Mailer]{}
	apptest.Client(t, under(container(t, nil, Outbox{})), c, &Retrying{})
	same(t, c.Got.Via(), "retrying outbox")

	twice := &Retrying{}
	container(t, container(t, nil, Outbox{}), twice, inject.Named("again", twice))
	same(t, twice.Next, Mailer(Outbox{}))
}

func TestEmbeddedStructsAreFilledUnlessTheyAreComponents(t *testing.T) {
	type Base struct {
		Host string `value:"host"`
	}
	type ByValue struct{ Base }
	type ByPointer struct{ *Base }
	shared := &Base{}
	root := container(t, nil, shared, settings("host=root"))
	byValue, byPointer := &ByValue{}, &ByPointer{&Base{}}
	unset := &ByPointer{}
	container(t, root, settings("host=child"), byValue, byPointer, &ByPointer{shared}, unset)
	same(t, unset.Base, nil)
	same(t, [3]string{byValue.Host, byPointer.Host, shared.Host}, [3]string{"child", "child", "root"})
}

// embedding is a parent that adds to a container.
type embedding struct{ *inject.Container }

func TestAnEmbeddedContainerKeepsItsComponentsAndNamesItsFiles(t *testing.T) {
	type Base struct {
		Host string `value:"host"`
	}
	type ByPointer struct{ *Base }
	shared := &Base{}
	root := embedding{container(t, nil, shared, settings("host=root"))}
	container(t, root, settings("host=child"), &ByPointer{shared})
	same(t, shared.Host, "root")

	_, err := inject.New(embedding{container(t, nil, settings("hosts=a"))}, &Base{})
	wantMistakes(t, err, `Base, component 1 of inject.New: field Host: the setting "host" is not in app.properties; did you mean "hosts"?`)
}

type (
	Hen struct {
		Egg *Egg `inject:""`
	}
	Egg struct {
		Hen *Hen `inject:""`
	}
)

func TestComponentsMayFormACircle(t *testing.T) {
	hen := &Hen{}
	container(t, nil, hen, &Egg{})
	same(t, hen.Egg.Hen, hen)
}

func TestAFieldThatIsSetIsLeftAlone(t *testing.T) {
	mine := &Store{"mine"}
	c := &Needs[*Store]{Got: mine}
	apptest.Client(t, under(container(t, nil, &Store{"root"})), c)
	apptest.Serve(t, c)
	apptest.Serve(t, c, mine)
	same(t, c.Got, mine)
	wantMistakes(t, appError(mvc.Config{}, c, &Store{"in vain"}), "Store, component 2 of mvc.New: "+noRole)
}

const noRole = "it has no role; embed mvc.RestController, implement one of mvc's interfaces, or give it to the controller that needs it, in its literal or by an inject tag"

func TestOnlyNamedAndInheritedComponentsMayGoUnused(t *testing.T) {
	wantMistakes(t, appError(under(container(t, nil, &Store{})), inject.Named("spare", &SMTP{})))
	wantMistakes(t, appError(under(container(t, nil, &Store{})), &SMTP{}), "SMTP, component 1 of mvc.New: "+noRole)
}

func TestARequestReachesTheComponents(t *testing.T) {
	root := container(t, nil, &SMTP{"smtp"}, inject.Named("db", &Store{"root"}), settings("motto=hello"))
	show := func(x *mvc.Exchange) (string, error) {
		mailer, err1 := inject.Get[Mailer](x.Components())
		store, err2 := inject.GetNamed[*Store](x.Components(), "db")
		if err := errors.Join(err1, err2); err != nil {
			return "", err
		}
		motto, _ := x.Components().Setting("motto")
		return mailer.Via() + " " + store.Name + " " + motto, nil
	}
	apptest.Client(t, under(root), &Responder{show: show}).Get("/").WantBody("smtp root hello")
	apptest.Client(t, under(root), &Responder{show: show}, inject.Named("db", &Store{"own"})).Get("/").WantBody("smtp own hello")
	apptest.Serve(t, &Responder{show: show}).Get("/").WantStatus(500)

	_, err := inject.Get[int](root)
	wantMistakes(t, err, `inject: no component fits int, among *SMTP, *Store named "db"; pass one`)
}

func TestComponentsListsOutermostFirst(t *testing.T) {
	smtp, own := &SMTP{}, &Store{"own"}
	root := container(t, nil, inject.Named("db", &Store{"root"}), smtp, settings("a=b"))
	got := container(t, root, Outbox{}, inject.Named("db", own)).Components()
	if want := []any{smtp, Outbox{}, inject.Named("db", own)}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAMissingOrAmbiguousDependencyListsTheCandidates(t *testing.T) {
	root := container(t, nil, &SMTP{}, inject.Named("spare", Outbox{}))
	wantMistakes(t, appError(mvc.Config{}, &Needs[*Store]{}),
		"Needs[*Store], component 1 of mvc.New: field Got: no component fits *Store; pass one")
	wantMistakes(t, appError(under(root), &Needs[*Store]{}, mvc.StatusFor(errors.ErrUnsupported, 501)),
		`Needs[*Store], component 1 of mvc.New: field Got: no component fits *Store, among *SMTP, Outbox named "spare"; pass one`)
	wantMistakes(t, appError(under(root), &Needs[Mailer]{}),
		`Needs[Mailer], component 1 of mvc.New: field Got: 2 components fit Mailer: *SMTP, Outbox named "spare"; choose one by its name, with inject.Named and inject:"name"`)
	wantMistakes(t, appError(mvc.Config{}, &Needs[Mailer]{}, &SMTP{}, Outbox{}),
		`Needs[Mailer], component 1 of mvc.New: field Got: 2 components fit Mailer: *SMTP, Outbox; choose one by its name, with inject.Named and inject:"name"`)
	wantMistakes(t, appError(mvc.Config{}, &Needs[Store]{}, &Store{}),
		"Needs[Store], component 1 of mvc.New: field Got: no component fits Store, but there is one of type *Store; ask for the pointer")
	wantMistakes(t, appError(mvc.Config{}, &Needs[Mailer]{}, SMTP{}),
		"Needs[Mailer], component 1 of mvc.New: field Got: no component fits Mailer, as SMTP was passed by value; pass &SMTP{…}")
}

func TestADependencyThatIsBrokenIsNotAlsoMissing(t *testing.T) {
	err := appError(mvc.Config{}, &Needs[mvc.LocaleResolver]{}, i18n.Fixed(language.Und))
	wantMistakes(t, err, "i18n.Fixed: its tag is no language; pass one, such as language.English")
}

func TestNamesAreChecked(t *testing.T) {
	type Reports struct {
		DB *Store `inject:"replica"`
	}
	const field = "Reports, component 1 of inject.New: field DB: "
	wantMistakes(t, rootError(&Reports{}, &Store{}), field+`no component is named "replica"; pass inject.Named("replica", …)`)
	wantMistakes(t, rootError(&Reports{}, inject.Named("replika", &Store{})),
		field+`no component is named "replica", only *Store named "replika"; did you mean "replika"?`)
	wantMistakes(t, rootError(&Reports{}, inject.Named("main", &Store{})),
		field+`no component is named "replica", only *Store named "main"; pass inject.Named("replica", …)`)
	wantMistakes(t, rootError(&Reports{}, inject.Named("replica", Outbox{})),
		field+`the component "replica" has the type Outbox, which does not fit *Store; change the type or the name`)
	wantMistakes(t, rootError(inject.Named("a", &Store{}), inject.Named("a", Outbox{}), inject.Named("", &SMTP{})),
		"SMTP, component 3 of inject.New: inject.Named was given no name; give one, or pass the component by itself",
		`Outbox, component 2 of inject.New: the name "a" is also that of Store, component 1 of inject.New; rename one`)
}

func TestWhatCannotBeFilledIsRefused(t *testing.T) {
	type Faulty struct {
		store *Store `inject:""`
		Both  string `inject:"" value:"a"`
	}
	wantMistakes(t, rootError(&Faulty{store: nil}, Hen{}, nil, (*Store)(nil), []any{&Store{}}),
		"component 3 of inject.New: it is nil; pass a value that is set up",
		"Store, component 4 of inject.New: it is nil; pass a value that is set up",
		"[]any, component 5 of inject.New: it is a list of components; pass its elements one by one, as in inject.New(parent, components...)",
		"Faulty, component 1 of inject.New: field store: it is not exported, so it cannot be filled; begin its name with a capital",
		"Faulty, component 1 of inject.New: field Both: the tag inject goes with neither value nor default; keep one kind",
		"Hen, component 2 of inject.New: field Egg: a copy cannot be filled; pass &Hen{…}")

	bare := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "Store", Type: reflect.TypeFor[*Store](), Tag: "inject"}}))
	wantMistakes(t, rootError(bare.Interface()),
		"struct{…}, component 1 of inject.New: field Store: malformed tag at `inject`; write key:\"value\" pairs, separated by spaces")
}

// foreign is another library's container.
type foreign struct {
	value      any
	err        error
	components []any
}

func (f foreign) Lookup(reflect.Type, string) (any, error) { return f.value, f.err }
func (f foreign) Components() []any                        { return f.components }
func (foreign) Setting(key string) (string, bool)          { return "foreign", key == "host" }

func TestAnotherContainerStandsIn(t *testing.T) {
	store, c, host := &Store{}, &Needs[*Store]{}, &Set[string]{}
	parent := foreign{value: store, components: []any{&step{name: "foreign"}}}
	apptest.Client(t, under(container(t, parent)), c, inject.Named("h", host)).Get("/needs").WantHeader("Steps", "foreign")
	same(t, c.Got, store)
	same(t, host.Value, "foreign")

	const field = "Needs[*Store], component 1 of mvc.New: field Got: "
	wantMistakes(t, appError(under(foreign{err: errors.New("no database")}), &Needs[*Store]{}), field+"no database")
	wantMistakes(t, appError(under(foreign{value: 1}), &Needs[*Store]{}), field+"the parent returned int when asked for *Store; mend its Lookup")
	wantMistakes(t, appError(under((*inject.Container)(nil)), &Needs[*Store]{}), field+"no component fits *Store; pass one")
}
