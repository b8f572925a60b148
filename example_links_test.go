package mvc_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

type SongSearch struct {
	Artist string `query:"artist"`
	Page   int    `query:"page"`
}

type Songs struct {
	mvc.Controller

	_ mvc.Get `path:"/songs" handler:"List" name:"songs"`
}

func (*Songs) List(s SongSearch) SongSearch { return s }

func Example_links() {
	views := fstest.MapFS{"songs.html": {Data: []byte(`
<a href="{{query "page" 2}}">Next</a>
<a href="{{query "artist" nil}}">All artists</a>
<a href="{{absurl "songs" .}}">Share</a>`)}}
	app, err := mvc.New(mvc.Config{BaseURL: "https://music.example"}, &Songs{}, render.Templates(views))
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/songs?artist=Nina", nil))
	fmt.Println(w.Body)
	// Output:
	// <a href="/songs?artist=Nina&amp;page=2">Next</a>
	// <a href="/songs">All artists</a>
	// <a href="https://music.example/songs?artist=Nina">Share</a>
}
