package main

import (
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func settings(changes ...string) mvctest.Option {
	return form(append([]string{"language", "en", "appearance", "light", "zone", "UTC"}, changes...)...)
}

func TestSettingsAreKept(t *testing.T) {
	c := newSite(t).stranger()
	res := c.Post("/settings", settings("language", "de", "appearance", "dark", "zone", "Europe/Berlin"))
	landing(c, res, "/settings").WantBodyContains("Ihre Einstellungen wurden gespeichert.").WantBodyContains("/static/dark.css")

	c.Get("/settings?lang=ko").WantBodyContains(`<html lang="ko">`)
	c.Get("/settings").WantBodyContains(`lang="ko" selected`).WantBodyContains(`value="dark" selected`).WantBodyContains("selected>Europe/Berlin")
}

func TestUnknownSettingsChangeNothing(t *testing.T) {
	c := newSite(t).stranger()
	res := c.Post("/settings", settings("language", "de", "appearance", "sepia", "zone", "Atlantis/Harbour")).WantStatus(422)
	wantErrors(t, res, "appearance", "Please choose from the list.", "zone", "Please choose from the list.")
	c.Get("/vets").WantBodyContains(`<html lang="en">`)
	c.Get("/vets?lang=xx&theme=sepia").WantStatus(200).WantBodyContains(`<html lang="en">`).WantBodyContains("/static/light.css")
}

func TestLanguageCanBeSwitchedFromAnUnknownAddress(t *testing.T) {
	c := newSite(t).stranger()
	c.Get("/nowhere").WantStatus(404).WantBodyContains(`href="/?lang=de"`)
	landing(c, c.Get("/?lang=de"), "/signin").WantBodyContains("<h1>Anmelden</h1>")
}

func TestSwitchesKeepTheQuery(t *testing.T) {
	newSite(t).as("vet").Get("/owners?q=alice&lang=de").
		WantBodyContains(`href="?lang=ko&amp;q=alice"`).WantBodyContains(`href="?q=alice&amp;theme=dark"`)
}
