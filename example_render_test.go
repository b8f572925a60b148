package mvc_test

import (
	"context"
	"os"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

func ExampleApp_Render() {
	templates := fstest.MapFS{"mail/reminder.txt": {Data: []byte(`{{msg "due" .Title}} {{date .Due "02.01. 15:04"}}`)}}
	messages := fstest.MapFS{
		"messages.properties":    {Data: []byte("due={0} is due on")},
		"messages_de.properties": {Data: []byte("due={0} ist fällig am")},
	}
	app, err := mvc.New(mvc.Config{}, render.Templates(templates, render.TextFiles(".txt")), i18n.Messages(messages, language.English))
	if err != nil {
		panic(err)
	}

	loan := struct {
		Title string
		Due   time.Time
	}{"Max & Moritz", time.Date(2025, 3, 1, 17, 0, 0, 0, time.UTC)}
	reader := mvc.Locale{Language: language.German, Zone: time.FixedZone("CET", 3600)}
	if err := app.Render(context.Background(), os.Stdout, "mail/reminder.txt", loan, reader); err != nil {
		panic(err)
	}
	// Output: Max & Moritz ist fällig am 01.03. 18:00
}
