package main

import (
	"context"
	"encoding/xml"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Vets serves the list of vets. Anybody may read it.
type Vets struct {
	mvc.Controller `path:"/vets" security:"none"`

	_ mvc.Get `handler:"List" view:"vets" name:"vets"`

	Store *store.Store
}

// VetList is the template's dot, and the JSON or XML document.
type VetList struct {
	XMLName xml.Name    `json:"-" xml:"vets"`
	Vets    []store.Vet `json:"vets" xml:"vet"`
}

// List responds with HTML, JSON or XML, as Accept or the parameter "format" asks.
func (c *Vets) List(ctx context.Context) (VetList, error) {
	vets, err := c.Store.Vets(ctx)
	return VetList{Vets: vets}, err
}
