package inject_test

import (
	"embed"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

func TestALostBackslashIsAWarning(t *testing.T) {
	const fix = ` loses its backslash; write \\ for a backslash, or / in a path`
	cfg := mvc.Config{
		ConfigFS: apptest.Files("app-servlet.properties", `dir=C:\data\more`),
		Parent:   Environment{container(t, container(t, nil, settings("\n"+`dir=D:\temp`)))},
	}
	app := apptest.New(t, cfg, settings("digits=a,\\\n  \\d+"),
		i18n.Messages(apptest.Files("messages.properties", "a=yes", "messages_de.properties", `a=ja\Nein`), language.English),
		theme.Source(apptest.Files("light.properties", `css=css\light.css`), "light"),
		render.Bundle(apptest.Files("views.properties", `a.view=redirect:/\old`)))
	witness.WantWarnings(t, app,
		`i18n.Messages (backslash_test.go): messages_de.properties:1: \N`+fix,
		`theme.Source (backslash_test.go): light.properties:1: \l`+fix,
		`render.Bundle (backslash_test.go): views.properties:1: \o`+fix,
		`mvc.Config (apptest.go): app-servlet.properties:1: \d`+fix,
		`inject.Properties, component 1 of mvc.New (apptest.go): app.properties:2: \d`+fix,
		`mvc.Config (apptest.go): Parent: app.properties:2: \t`+fix)

	sound := `# C:\data` + "\n" + `a\ b=C\:\\data \u00fc\n\t\=\#\!\'\"` + "\n" + `b=Q:\nwhy` + "\n" + `c=C:/data`
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, settings(sound)))
}

// Environment is the manual's recipe.
type Environment struct{ *inject.Container }

func (e Environment) Setting(key string) (string, bool) {
	if text, ok := os.LookupEnv(strings.ToUpper(strings.ReplaceAll(key, ".", "_"))); ok {
		return text, true
	}
	return e.Container.Setting(key)
}

func TestTheEnvironmentCanBeatEveryFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("app-servlet.properties", []byte("host=stray"), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg := mvc.Config{Parent: Environment{container(t, nil, settings("host=file"))}, ConfigFS: embed.FS{}}
	set := &Set[string]{}
	t.Setenv("HOST", "environment")
	apptest.New(t, cfg, inject.Named("set", set))
	same(t, set.Value, "environment")

	if err := os.Unsetenv("HOST"); err != nil {
		t.Fatal(err)
	}
	apptest.New(t, cfg, inject.Named("set", set))
	same(t, set.Value, "file")
}
