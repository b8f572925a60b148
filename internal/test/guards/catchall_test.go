package guards_test

import (
	"net/http"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// clearance lets a request pass if it lists the route's level. It counts those that it has not seen end.
type clearance struct {
	mvc.Interceptor `tag:"level"`

	open int
}

func (g *clearance) PreHandle(x *mvc.Exchange) (bool, error) {
	if x.Request().Header.Get("Level-"+x.Tag("level")+x.PathValue("user")) == "" {
		return false, &mvc.Problem{Status: http.StatusUnauthorized}
	}
	g.open++
	return true, nil
}

func (g *clearance) AfterCompletion(*mvc.Exchange, error) { g.open-- }

// ownerClaim is for a tag that no interceptor reads.
type ownerClaim struct {
	mvc.Interceptor `claims:"owner"`
}

type archive struct {
	mvc.RestController

	_ mvc.Get `path:"/files/{*rest}" handler:"Show"`
	_ mvc.Get `path:"/files/private/{*rest}" handler:"Show" level:"private"`
	_ mvc.Get `path:"/files/home/{user}/{*rest}" handler:"Show" args:"rest" level:"user"`
	_ mvc.Put `path:"/files/drop/{*rest}" handler:"Show" level:"private"`
	_ mvc.Get `path:"/staff/{*rest}" handler:"Show" level:"staff"`
	_ mvc.Get `path:"/staff/guests/{*rest}" handler:"Show" level:"guest"`
	_ mvc.Get `path:"/mail/{*rest}" handler:"Show"`
	_ mvc.Get `path:"/mail/own/{*rest}" handler:"Show" owner:"true"`
}

func (*archive) Show(x *mvc.Exchange, rest string) string { return rest + x.Tag("level") }

type homes struct {
	mvc.RestController

	_ mvc.Get `path:"/{*rest}" handler:"Show"`
	_ mvc.Get `path:"/home/{user}/{*rest}" handler:"Show" level:"user"`
}

func (*homes) Show(r *http.Request) string { return r.PathValue("user") + ":" + r.PathValue("rest") }

func TestACatchAllDoesNotGetTheVariablesOfAGuardedRoute(t *testing.T) {
	c := apptest.Serve(t, &clearance{}, &homes{})
	c.Get("/home%2Fada/a", mvctest.Header("Level-userada", "yes")).WantBody(":/home/ada/a")
}

func TestAnEncodedSlashDoesNotGetPastAGuardsTag(t *testing.T) {
	guard := &clearance{}
	static := mvc.Tagged(`level:"private"`, mvc.Static("/files/static/**", fstest.MapFS{}))
	c := apptest.Serve(t, guard, ownerClaim{}, &archive{}, static)
	level := func(name string) mvctest.Option { return mvctest.Header("Level-"+name, "yes") }

	for _, path := range []string{
		"/files/private%2Fa", "/files/private%5Ca", "/files/x%2F..%2Fprivate/a", "/files/%2Fprivate/a", "/files/private%2Fa;v=1",
		"/files/static/a%2Fb", "/files/home%2Fada/a",
	} {
		c.Get(path).WantStatus(401)
	}
	c.Head("/files/private%2Fa").WantStatus(401)
	c.Get("/files/private%2Fa", level("private")).WantBody("/private/a")
	c.Get("/files/home%2Fada/a", level("userada")).WantBody("/home/ada/a")
	c.Get("/files/home%2Fada/a", level("userbob")).WantStatus(401)

	c.Get("/staff/guests%2Fa", level("guest")).WantStatus(401)
	c.Get("/staff/guests%2Fa", level("staff")).WantStatus(401)
	c.Get("/staff/guests%2Fa", level("staff"), level("guest")).WantBody("/guests/astaff")

	c.Get("/mail/own%2Fa").WantStatus(403)
	for _, path := range []string{"/files/a%2Fb", "/files/drop%2Fa", "/files/private%252Fa", "/mail/a%2Fb"} {
		c.Get(path).WantStatus(200)
	}
	if guard.open != 0 {
		t.Errorf("AfterCompletion is missing for %d requests", guard.open)
	}
}
