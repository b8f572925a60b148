package redisstore

import (
	"context"
	"crypto/fips140"

	"github.com/redis/go-redis/v9"
)

// The fields of a record and the values of its state, as the scripts name them.
const (
	stateField, peerField    = "state", "peer"
	valueField, deletedField = "v:", "d:"

	live, arriving, left = "live", "arriving", "left"
)

// script runs a Lua script.
type script func(ctx context.Context, client redis.Scripter, keys []string, args ...any) *redis.Cmd

// newScript names a script to Redis by its SHA-1. Where computing that would
// panic, under GODEBUG=fips140=only, it sends the source each time.
func newScript(source string) script {
	if fips140.Enforced() {
		return redis.NewScriptServerSHA(source).Eval
	}
	return redis.NewScript(source).Run
}

// Each script is atomic and touches one key, so it runs on a Cluster. Each is
// safe to repeat, as the client sends a command again when its reply is lost: a
// record's state only goes forward, through arriving, live, left and ended, and
// a script does nothing to a record that is past the state it expects.
//
// A script returns a state, which is "" if there is no record, followed by
// either the record's fields and values or its peer.
func scriptOf(body string) script {
	return newScript(`
local key = KEYS[1]
local head = redis.call('HMGET', key, 'state', 'peer')
local state, peer = head[1] or '', head[2] or ''
local function whole()
	local reply = redis.call('HGETALL', key)
	table.insert(reply, 1, state)
	return reply
end` + body + `
return {state, peer}`)
}

var (
	// createScript takes the time to live, then fields and values.
	createScript = scriptOf(`
if state == '' then
	for i = 2, #ARGV, 2 do redis.call('HSET', key, ARGV[i], ARGV[i+1]) end
	redis.call('PEXPIRE', key, ARGV[1])
end`)

	// loadScript takes the time to live.
	loadScript = scriptOf(`
if state == 'live' then
	redis.call('PEXPIRE', key, ARGV[1])
	return whole()
end`)

	// updateScript takes the time to live, then the pairs of appendChanges.
	updateScript = scriptOf(`
if state == 'live' then
	for i = 2, #ARGV, 2 do
		if ARGV[i]:sub(1, 2) == 'd:' then
			redis.call('HDEL', key, 'v:' .. ARGV[i]:sub(3))
		else
			redis.call('HSET', key, ARGV[i], ARGV[i+1])
		end
	end
	redis.call('PEXPIRE', key, ARGV[1])
end`)

	// endScript ends a record that is in the given state. A mark stays for five
	// minutes, so that a first try at createScript which the network has held up
	// does not bring the session back. DEL comes first, because a Redis that is
	// out of memory lets a script go on once it has written.
	endScript = scriptOf(`
if state == ARGV[1] then
	redis.call('DEL', key)
	redis.call('HSET', key, 'state', 'ended')
	redis.call('EXPIRE', key, 300)
end`)

	// leaveScript takes the key that a session moves to. It returns left and the
	// whole record only if the session has left for that key, and else no state.
	leaveScript = scriptOf(`
if state == 'live' then
	state, peer = 'left', ARGV[1]
	redis.call('HSET', key, 'state', state, 'peer', peer)
end
if state == 'left' and peer == ARGV[1] then return whole() end
state = ''`)

	// arriveScript takes the old record's fields and values, and keeps the values
	// that the move neither sets nor deletes.
	arriveScript = scriptOf(`
if state == 'arriving' then
	for i = 1, #ARGV, 2 do
		if ARGV[i]:sub(1, 2) == 'v:' and redis.call('HEXISTS', key, 'd:' .. ARGV[i]:sub(3)) == 0 then
			redis.call('HSETNX', key, ARGV[i], ARGV[i+1])
		end
	end
	redis.call('HSET', key, 'state', 'live')
	for _, field in ipairs(redis.call('HKEYS', key)) do
		if field == 'peer' or field:sub(1, 2) == 'd:' then redis.call('HDEL', key, field) end
	end
end`)
)
