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
	res := c.Submit(c.Get("/settings"), editor, values("language", "de", "appearance", "dark", "zone", "Europe/Berlin"))
	landing(c, res, "/settings").WantBodyContains("Ihre Einstellungen wurden gespeichert.").WantCount(`link[href*="dark"]`, 1)

	landing(c, c.Get("/settings?lang=ko"), "./settings").WantCount("html[lang=ko]", 1)
	c.Get("/settings").WantBodyContains(`lang="ko" selected`).WantBodyContains(`value="dark" selected`).WantBodyContains("selected>Europe/Berlin")
}

func TestUnknownSettingsChangeNothing(t *testing.T) {
	c := newSite(t).stranger()
	res := c.Post("/settings", settings("language", "de", "appearance", "sepia", "zone", "Atlantis/Harbour")).WantStatus(422)
	wantErrors(res, "appearance", "Please choose from the list.", "zone", "Please choose from the list.")
	c.Get("/vets").WantBodyContains(`<html lang="en">`)
	c.Follow(c.Follow(c.Get("/vets?lang=xx&theme=sepia"))).WantStatus(200).WantCount(`html[lang=en] link[href*="light"]`, 1)
}

func TestLanguageCanBeSwitchedFromAnUnknownAddress(t *testing.T) {
	newSite(t).stranger().Get("/nowhere").WantStatus(404).WantCount(`.switches [href="/settings?lang=de"]`, 1)
}

func TestSwitchesKeepTheQuery(t *testing.T) {
	c := newSite(t).as("vet")
	landing(c, c.Get("/owners?q=alice&lang=de"), "./owners?q=alice").
		WantCount(`.switches [href*="lang=ko"][href*="q=alice"]`, 1).WantCount(`#theme[href*="theme=dark"][href*="q=alice"]`, 1)
}
