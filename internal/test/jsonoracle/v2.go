//go:build goexperiment.jsonv2

package jsonoracle

// OnV2 says that encoding/json is built on json/v2.
const OnV2 = true
