package render_test

import (
	"fmt"
	"log"
	"log/slog"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

type Reminder struct {
	Owner     string
	IsOverdue bool
}

// No handler shows a mail, so Expect tells start-up the type of its data.
func ExampleExpect() {
	files := fstest.MapFS{"mail/reminder.html": {Data: []byte("Your visit is due.\n{{if .IsOverdue}}Please call, {{.Onwer}}.{{end}}")}}
	quiet := mvc.Config{Logger: slog.New(slog.DiscardHandler)}

	app, err := mvc.New(quiet, render.Templates(files), render.Expect[Reminder]("mail/reminder"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(app.Check())
	// Output:
	// mvc: mail/reminder.html:2:32: render_test.Reminder has no field or method "Onwer"; did you mean "Owner"?
}
