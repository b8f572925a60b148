package mvc_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type ownTagsController struct {
	mvc.RestController `heartbeat:"steady"`

	_ mvc.Get `path:"/a" handler:"Deadline" view:"wide" timeout:"1ns" cacheControl:"mine"`
	_ mvc.Get `path:"/b" handler:"Deadline" timeout:"long"`
}

func (*ownTagsController) Deadline(x *mvc.Exchange) string {
	_, has := x.Context().Deadline()
	return fmt.Sprint(has)
}

type ownTagsReader struct {
	mvc.Interceptor `claims:"view timeout heartbeat cacheControl"`
}

func (ownTagsReader) PreHandle(x *mvc.Exchange) (bool, error) {
	x.Response().Header().Set("Tags", strings.Join([]string{x.Tag("view"), x.Tag("timeout"), x.Tag("heartbeat"), x.Tag("cacheControl")}, ","))
	return true, nil
}

func TestAClaimTakesOverALaterBuiltInTag(t *testing.T) {
	files := mvc.Tagged(`cacheControl:"mine"`, mvc.Static("/files/**", fstest.MapFS{"a.txt": {}}))
	c := apptest.Serve(t, &ownTagsController{}, ownTagsReader{}, files)
	c.Get("/a").WantStatus(200).WantBody("false").WantHeader("Tags", "wide,1ns,steady,mine")
	c.Get("/b").WantStatus(200).WantBody("false").WantHeader("Tags", ",long,steady,")
	if res := c.Get("/files/a.txt").WantStatus(200).WantHeader("Tags", ",,,mine"); res.Header.Get("Cache-Control") == "mine" {
		t.Error("Static read the claimed cacheControl")
	}
}

type narrowTimeoutReader struct {
	mvc.Interceptor `claims:"timeout" paths:"/a"`
}

func (narrowTimeoutReader) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

func TestATakenTagOutsideTheClaimsScopeStopsStartUp(t *testing.T) {
	err := startUp(narrowTimeoutReader{}, mvc.Tagged(`timeout:"1s"`, mvc.ViewController("/b", "redirect:/")))
	if err == nil || !strings.Contains(err.Error(), "the tag timeout is claimed by") {
		t.Errorf("got %v", err)
	}
}
