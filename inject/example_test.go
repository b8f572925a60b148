package inject_test

import (
	"fmt"
	"log"
	"net/http/httptest"
	"testing/fstest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
)

type Greeter struct{ Word string }

type Greetings struct {
	mvc.RestController
	_ mvc.Get `path:"/hello" handler:"Hello"`

	Greeter *Greeter `inject:""`
}

func (c *Greetings) Hello() string { return c.Greeter.Word }

// Two applications share a root, and the second overrides one of its components.
func Example() {
	root, err := inject.New(nil, &Greeter{Word: "Hello"})
	if err != nil {
		log.Fatal(err)
	}
	for _, components := range [][]any{
		{&Greetings{}},
		{&Greetings{}, &Greeter{Word: "Welcome back"}},
	} {
		app, err := mvc.New(mvc.Config{Parent: root}, components...)
		if err != nil {
			log.Fatal(err)
		}
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest("GET", "/hello", nil))
		fmt.Println(w.Body)
	}
	// Output:
	// Hello
	// Welcome back
}

func ExampleNamed() {
	type Database struct{ Host string }
	var reports struct {
		DB *Database `inject:"replica"`
	}
	c, err := inject.New(nil, &reports, inject.Named("primary", &Database{"db1"}), inject.Named("replica", &Database{"db2"}))
	if err != nil {
		log.Fatal(err)
	}
	primary, err := inject.GetNamed[*Database](c, "primary")
	fmt.Println(reports.DB.Host, primary.Host, err)
	// Output: db2 db1 <nil>
}

func ExampleProperties() {
	fsys := fstest.MapFS{
		"base.properties": {Data: []byte("mail.host = localhost\nmail.port = 25")},
		"live.properties": {Data: []byte("mail.host = mail.example.com")},
	}
	var mail struct {
		Host    string        `value:"mail.host"`
		Port    int           `value:"mail.port"`
		Timeout time.Duration `value:"mail.timeout" default:"5s"`
	}
	if _, err := inject.New(nil, &mail, inject.Properties(fsys, "base.properties", "live.properties")); err != nil {
		log.Fatal(err)
	}
	fmt.Println(mail.Host, mail.Port, mail.Timeout)
	// Output: mail.example.com 25 5s
}
