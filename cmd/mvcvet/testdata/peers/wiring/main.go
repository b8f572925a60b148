// Command wiring prints the warnings about structs that have other libraries' tags.
package main

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/mvc/mvc"
)

type Orders struct {
	mvc.RestController

	_ mvc.Post `path:"/" handler:"Create"`
}

type search struct {
	Since *time.Time `query:"since" time_location:"Asia/Tokyo"` // warned
	Day   time.Time  `query:"day" time_format:"2006-01-02"`
	Kinds []string   `query:"kinds" collection_format:"csv"` // warned
	IDs   []int      `header:"Ids" collection_format:"csv"`
	Count uint       `query:"count" minimum:"0"`
	Token string     `reqHeader:"Token"` // warned
}

type state string

func (state) Validate() error { return nil }

type span struct {
	From int `json:"from" minimum:"1"`
}

func (span) Validate() error { return nil }

type item struct {
	Span  span                   `json:"span"`
	Level byte                   `json:"level" maximum:"255"`
	Sizes mvc.Optional[[]string] `json:"sizes" enum:"s,m"` // warned
	State state                  `json:"state" enum:"new,old"`
	At    time.Time              `json:"at" time_format:"unix"`
}

func (*Orders) Create(search, mvc.Body[map[string][]*item]) {}

func main() {
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &Orders{})
	if err == nil {
		err = app.Check()
	}
	fmt.Println(err)
}
