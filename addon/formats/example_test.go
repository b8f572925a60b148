package formats_test

import (
	"context"
	"log"
	"os"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/formats"
	"github.com/mvc/mvc/render"
)

func Example() {
	pages := fstest.MapFS{"bill.html": {Data: []byte(`{{day .Due}}: {{number .Litres}} l, {{money .Total "EUR"}}` + "\n")}}
	app, err := mvc.New(mvc.Config{}, formats.New(), render.Templates(pages))
	if err != nil {
		log.Fatal(err)
	}
	bill := map[string]any{"Due": time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC), "Litres": 1234.5, "Total": "1999.9"}
	for _, tag := range []language.Tag{language.English, language.Turkish} {
		if err := app.Render(context.Background(), os.Stdout, "bill", bill, mvc.Locale{Language: tag}); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// Mar 4, 2026: 1,234.5 l, €1,999.90
	// 4 Mar 2026: 1.234,5 l, €1.999,90
}
