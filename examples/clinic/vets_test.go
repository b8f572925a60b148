package main

import (
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func TestVetsInThreeFormats(t *testing.T) {
	c := newSite(t).stranger()
	c.Get("/vets").WantStatus(200).WantBodyContains("<strong>Dr. Ida Invented</strong>").WantBodyContains("Exotic pets")

	for _, res := range []*mvctest.Response{c.Get("/vets?format=json"), c.Get("/vets", mvctest.Header("Accept", "application/json"))} {
		res.WantStatus(200).
			WantJSONAt("vets[1]", map[string]any{"id": 3, "name": "Dr. Ida Invented", "specialties": []string{"dermatology", "exotics"}}).
			WantJSONAt("vets[4].specialties", []string{})
	}
	for _, res := range []*mvctest.Response{c.Get("/vets?format=xml"), c.Get("/vets", mvctest.Header("Accept", "application/xml"))} {
		res.WantStatus(200).WantBodyContains(`<vets><vet id="2"><name>Dr. Felix Fictional</name><specialty>dentistry</specialty></vet>`)
	}
}

// Any other page's dot, written as data, could show what its template leaves out.
func TestOnlyTheVetsAreData(t *testing.T) {
	c := newSite(t).as("manager")
	for _, path := range pages {
		if path != "/vets" {
			c.Get(path + "?format=json").WantStatus(406)
			c.Get(path, mvctest.Header("Accept", "application/xml")).WantStatus(406)
		}
	}
}
