//go:build go1.28

package pagecompiler

const tested = false
