package orders

import "github.com/mvc/mvc"

type Orders struct {
	mvc.RestController

	_ mvc.Get `path:"/orders/{id}" handler:"Show"`
}

type Caller struct{ Name string }

func (*Orders) Show(string, int, Caller) {}
