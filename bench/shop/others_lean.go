//go:build lean

package shop

import "github.com/mvc/mvc/bench/drive"

func others() []drive.Peer { return nil }
