// Package redisstore keeps sessions in Redis, so that several instances of an
// application share them and a restart signs nobody out. Flash values go with
// them, and so do the choices of i18n.Session and theme.Session.
//
//	client := redis.NewClient(&redis.Options{Addr: addr})
//	app, err := mvc.New(mvc.Config{}, &Pages{}, redisstore.New(client))
//
// It works with one server, with Sentinel and with Cluster. While Redis is down
// or hangs, a request that needs its session gets a 503 after at most
// the [Timeout].
//
// # Stored format
//
// At version 1 a session is a hash that expires with it. Its key is the
// [Prefix], "v1:" and the SHA-256 of the id in hexadecimal, so that one who reads
// Redis still cannot make a cookie. The hash has the fields
//
//	state     live; arriving or left, during a move to a new id; or ended
//	peer      the other key of a move
//	v:<name>  a value
//	d:<name>  marks a value that an arriving session is not to take over
package redisstore
