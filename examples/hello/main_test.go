package main

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

func TestGreet(t *testing.T) {
	app, err := mvc.New(mvc.Config{}, &Greetings{})
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Check(); err != nil {
		t.Fatal(err)
	}
	c := mvctest.New(t, app)
	c.Get("/hello/world").WantStatus(200).WantJSON(`{"text":"Hello, world!","times":1}`)
	c.Get("/hello/world?times=11").WantStatus(422).WantFieldError("times", "max")
}
