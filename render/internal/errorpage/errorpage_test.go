package errorpage_test

import (
	"html/template"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/render/internal/errorpage"
	"github.com/mvc/mvc/web"
)

// parts each add one thing that a page may lack.
var parts = []func(p *errorpage.Page, text string){
	func(p *errorpage.Page, _ string) { p.Style.Allowed = true },
	func(p *errorpage.Page, text string) { p.Style.Nonce = text },
	func(p *errorpage.Page, text string) { p.Detail = "detail" + text },
	func(p *errorpage.Page, text string) { p.Failure = "failure" + text },
	func(p *errorpage.Page, text string) { p.Stack = "stack" + text },
	func(p *errorpage.Page, text string) {
		p.Errors = []web.FieldError{{Message: text}, {Field: text, Message: "message" + text}}
	},
	func(p *errorpage.Page, text string) {
		p.Lines = []errorpage.Line{{Number: 9, Text: text}, {Number: 12345, Text: text, Failed: true}}
	},
	func(p *errorpage.Page, text string) {
		p.Nearest = []plan.NearRoute{{Route: "route" + text, Handler: "handler" + text, Reason: "reason" + text}, {}}
	},
}

func FuzzPageIsWhatHTMLTemplateWrites(f *testing.F) {
	reference := template.Must(template.ParseFiles("testdata/page.html"))
	for _, text := range []string{"", "plain", `<b class="a">'1' + 2 &amp;</b>`, "100%s %d\x00\r\n", "é\xff\xe2<\uFDD0\u2028"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for chosen := range 1 << len(parts) {
			page := &errorpage.Page{Problem: &web.Problem{Status: 422, Title: "title" + text}, Language: text, File: "file" + text}
			for i, add := range parts {
				if chosen&(1<<i) != 0 {
					add(page, text)
				}
			}
			var want strings.Builder
			if err := reference.Execute(&want, page); err != nil {
				t.Fatal(err)
			}
			if got := string(page.HTML()); got != want.String() {
				t.Fatalf("got\n%s\nwant\n%s", got, &want)
			}
		}
	})
}
