package inject_test

import (
	"fmt"
	"io/fs"
	"log/slog"
	"net/netip"
	"net/url"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
)

// Set is a component with one setting.
type Set[T any] struct {
	Value T `value:"host"`
}

func settings(text string) any {
	return inject.Properties(apptest.Files("app.properties", text), "app.properties")
}

func TestWhereSettingsComeFrom(t *testing.T) {
	fsys := apptest.Files("a.properties", "host=a", "b.properties", "host=b", "empty.properties", "", "conf/c.properties", "host=c",
		"app-servlet.properties", "host=app", "shop-servlet.properties", "host=shop")
	root := container(t, nil, settings("host=root"))
	for _, c := range []struct {
		want string
		cfg  mvc.Config
		more []any
	}{
		{"app", mvc.Config{}, nil},
		{"shop", mvc.Config{Name: "shop", Parent: root}, nil},
		{"a", mvc.Config{Name: "shop", Namespace: "a"}, nil},
		{"b", mvc.Config{ConfigLocations: []string{"a.properties", "b.properties"}}, nil},
		{"a", mvc.Config{ConfigLocations: []string{"b.properties", "a.properties", "empty.properties"}}, nil},
		{"c", mvc.Config{ConfigLocations: []string{"./conf/c.properties"}}, nil},
		{"root", mvc.Config{ConfigLocations: []string{"empty.properties"}, Parent: root}, nil},
		{"root", mvc.Config{Name: "admin", Parent: container(t, root)}, nil},
		{"root", mvc.Config{Name: "/admin", Parent: root}, nil},
		{"passed", mvc.Config{ConfigLocations: []string{"a.properties"}}, []any{settings("host=first"), settings("host=passed")}},
	} {
		set := &Set[string]{}
		c.cfg.ConfigFS = fsys
		apptest.Client(t, c.cfg, append(c.more, inject.Named("set", set))...)
		same(t, set.Value, c.want)
	}
}

func TestSettingsAreInTheWorkingDirectoryByDefault(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("app-servlet.properties", []byte("\uFEFF# saved on Windows\r\nhost = here\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	set := &Set[string]{}
	apptest.Serve(t, inject.Named("set", set))
	same(t, set.Value, "here")
}

type forbidden struct{}

func (forbidden) Open(string) (fs.File, error) { return nil, fs.ErrPermission }

func TestAForbiddenFolderMattersOnlyForAListedFile(t *testing.T) {
	wantMistakes(t, appError(mvc.Config{ConfigFS: forbidden{}}))
	wantMistakes(t, appError(mvc.Config{ConfigFS: forbidden{}, ConfigLocations: []string{"a.properties"}}), "mvc.Config: permission denied")
}

func converts[T any](t *testing.T, text string, want T) {
	t.Helper()
	set := &Set[T]{}
	if container(t, nil, set, settings("host="+text)); !reflect.DeepEqual(set.Value, want) {
		t.Errorf("%q gave %#v, want %#v", text, set.Value, want)
	}
}

func TestSettingsConvert(t *testing.T) {
	converts(t, `Zürich \u00e9`, "Zürich é")
	converts(t, "", "")
	converts(t, "080 ", 80)
	converts(t, "255", uint8(255))
	converts(t, "-1.5", -1.5)
	converts(t, "TRUE", true)
	converts(t, "off", false)
	converts(t, "1h30m", 90*time.Minute)
	converts(t, "7", new(7))
	converts(t, "warn", slog.LevelWarn)
	converts(t, "a,b", []byte("a,b"))
	converts(t, "https://example.com/a", &url.URL{Scheme: "https", Host: "example.com", Path: "/a"})
	converts(t, "a, b c,", []string{"a", "b c"})
	converts(t, "", []int(nil))
	converts(t, "10.0.0.0/8, ::1/128", []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("::1/128")})
}

func TestDefaults(t *testing.T) {
	var c struct {
		Unset int    `value:"unset" default:"5"`
		List  []int  `value:"list" default:"1,2"`
		Blank string `value:"blank" default:"x"`
	}
	container(t, nil, &c, settings("list=3\nblank="))
	if c.Unset != 5 || !reflect.DeepEqual(c.List, []int{3}) || c.Blank != "" {
		t.Errorf("got %+v", c)
	}
}

func TestASettingThatDoesNotConvertStopsStartUp(t *testing.T) {
	const at = ", component 1 of inject.New: field Value: "
	wantMistakes(t, rootError(&Set[int]{}, settings("host=1,000")),
		"Set[int]"+at+`host = "1,000", in app.properties, does not convert; write a whole number that fits int`)
	wantMistakes(t, rootError(&Set[uint8]{}, settings("host=256")),
		"Set[uint8]"+at+`host = "256", in app.properties, does not convert; write a whole number that fits uint8`)
	wantMistakes(t, rootError(&Set[float64]{}, settings("host=1,5")),
		"Set[float64]"+at+`host = "1,5", in app.properties, does not convert; write a number such as 1.5`)
	wantMistakes(t, rootError(&Set[bool]{}, settings("host=")),
		"Set[bool]"+at+`host = "", in app.properties, does not convert; write true or false`)
	wantMistakes(t, rootError(&Set[time.Duration]{}, settings("host=30")),
		"Set[time.Duration]"+at+`host = "30", in app.properties, does not convert; write a duration, such as 90s or 1h30m`)
	wantMistakes(t, rootError(&Set[[]int]{}, settings("host=1,x")),
		"Set[[]int]"+at+`host = "1,x", in app.properties, has the item "x", which does not convert; write a whole number that fits int`)
	wantMistakes(t, rootError(&Set[slog.Level]{}, settings("host=loud")),
		"Set[slog.Level]"+at+`host = "loud", in app.properties, does not convert to slog.Level: slog: level string "loud": unknown name`)
	wantMistakes(t, rootError(&Set[[]any]{}, settings("host=")),
		"Set[[]any]"+at+"text does not convert to []any; use a string, number, bool, duration, URL or TextUnmarshaler, or a slice of them")

	type Tags struct {
		Port   int    `value:"port" default:"http"`
		Spring string `value:"${port}"`
	}
	wantMistakes(t, rootError(&Tags{}, settings("port=80")),
		`Tags, component 1 of inject.New: field Port: the default "http" does not convert; write a whole number that fits int`,
		`Tags, component 1 of inject.New: field Spring: the value tag needs the bare key of a setting; write value:"mail.host", and any default in a default tag`)
}

func TestAMissingSettingOrFileStopsStartUp(t *testing.T) {
	const unset = `Set[string], component 1 of mvc.New: field Value: the setting "host" `
	with := func(text string, locations ...string) error {
		return appError(mvc.Config{ConfigFS: apptest.Files("shop.properties", text), ConfigLocations: locations}, inject.Named("set", &Set[string]{}))
	}
	wantMistakes(t, with("host=a"), unset+"is not in app-servlet.properties (not found); add it, or a default tag")
	wantMistakes(t, with("hots=a", "shop.properties"), unset+`is not in shop.properties; did you mean "hots"?`)
	wantMistakes(t, with("user=a\nname=b", "shop.properties"), unset+"is not in shop.properties, only name, user; add it, or a default tag")
	wantMistakes(t, rootError(&Set[string]{}),
		`Set[string], component 1 of inject.New: field Value: the setting "host" has no value, as no file is read; pass inject.Properties, or add a default tag`)

	// The settings of a file that cannot be read are not reported as well.
	wantMistakes(t, with("", "shpo.properties"), `mvc.Config: the file shpo.properties is missing; did you mean "shop.properties"?`)
	wantMistakes(t, with("", "conf/a.properties"), "mvc.Config: the file conf/a.properties is missing; add it, or take it off the list")
	wantMistakes(t, with("host=a\nhost=b", "shop.properties"), `mvc.Config: shop.properties:2: the key "host" is set on line 1 already; keep one`)
	wantMistakes(t, with("", "/conf/a.properties"),
		`mvc.Config: "/conf/a.properties" is not a path within the file system; make its folder the file system, with os.DirFS, and name the file from there`)
	wantMistakes(t, rootError(inject.Properties(nil, "a.properties"), inject.Properties(apptest.Files())),
		"inject.Properties, component 1 of inject.New: its file system is nil; pass an embed.FS or os.DirFS",
		`inject.Properties, component 2 of inject.New: it names no file; pass one, as in inject.Properties(fsys, "app.properties")`)
	wantMistakes(t, appError(mvc.Config{}, inject.Properties(apptest.Files(), "a.properties")),
		"inject.Properties, component 1 of mvc.New: the file a.properties is missing; add it, or take it off the list")
}

// Size reads text such as 5K, and does not expect it to be empty.
type Size int

func (s *Size) UnmarshalText(text []byte) error {
	last := len(text) - 1
	n, err := strconv.Atoi(string(text[:last]))
	*s = Size(n << 10)
	return err
}

func TestAnUnmarshalerGetsOnlyTextThatWasWritten(t *testing.T) {
	converts(t, "5K", Size(5<<10))
	converts(t, "5K", new(Size(5<<10)))
	converts(t, "1K, 2K,", []Size{1 << 10, 2 << 10})
}

type (
	Rows    []Columns
	Columns []Rows
)

func TestTypesThatHoldEachOtherDoNotConvert(t *testing.T) {
	err := rootError(&Set[Rows]{}, settings("host=1"))
	if !strings.Contains(fmt.Sprint(err), "text does not convert to") {
		t.Errorf("got %v", err)
	}
}

func TestAMistakeDoesNotShowThePasswordOfAURL(t *testing.T) {
	const at = ", component 1 of inject.New: field Value: "
	wantMistakes(t, rootError(&Set[url.URL]{}, settings("host=postgres://shop:50%/o@ff@db/shop")),
		"Set[url.URL]"+at+`host = "postgres://shop:xxxxx@db/shop", in app.properties, does not convert; write a URL`)
	for _, text := range []string{"redis://:50%off@a, redis://b", "redis://:50%off,more@a"} {
		err := rootError(&Set[[]url.URL]{}, settings("host="+text))
		if err == nil || strings.Contains(err.Error(), "off") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
