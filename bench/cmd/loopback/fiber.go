//go:build !lean

package main

import (
	"net"
	"slices"

	"github.com/mvc/mvc/bench"
	"github.com/mvc/mvc/bench/drive"
)

func init() {
	servers = append(servers, server{"fiber", func(suite drive.Suite, s drive.Scenario) func(net.Listener) error {
		if !slices.Contains(usual, suite.Name+"/"+s.Name) {
			return nil
		}
		return bench.ServeFiber
	}})
}
