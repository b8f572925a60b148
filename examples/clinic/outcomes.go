package main

import (
	"net/http"

	"github.com/mvc/mvc"
)

// Each form posts to the URL that shows it. After a failed submission the browser
// is then still at a URL that can be reloaded, or switched to another language.

// failed shows a form again, with what was typed and with its errors.
func failed(view string, page any) mvc.ModelAndView {
	return mvc.ModelAndView{Name: view, Data: page, Model: mvc.Model{"failed": true}, Status: http.StatusUnprocessableEntity}
}

// succeeded redirects to a named route, whose page shows a notice once. The
// notice is a message's code, so it appears in that page's language.
func succeeded(x *mvc.Exchange, notice, route string, args ...any) (mvc.ModelAndView, error) {
	target, err := x.URL(route, args...)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return seeOther(target), x.Flash().Set("notice", notice)
}

func seeOther(target string) mvc.ModelAndView {
	return mvc.ModelAndView{Name: "redirect:" + target, Status: http.StatusSeeOther}
}
