package redisstore_test

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/session/redisstore"
	"github.com/mvc/mvc/web/session/sessiontest"
)

// patient is for the tests in which Redis is well and only the machine may be slow.
var patient = redisstore.Timeout(time.Minute)

// values takes pairs of key and value. The value "-" stands for nil.
func values(pairs ...string) map[string][]byte {
	m := map[string][]byte{}
	for pair := range slices.Chunk(pairs, 2) {
		if m[pair[0]] = nil; pair[1] != "-" {
			m[pair[0]] = []byte(pair[1])
		}
	}
	return m
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// content returns a session as sorted key=value words, or "none".
func content(t *testing.T, store web.SessionStore, id string) string {
	t.Helper()
	stored, err := store.LoadSession(t.Context(), id, time.Hour)
	must(t, err)
	if stored == nil {
		return "none"
	}
	var words []string
	for _, key := range slices.Sorted(maps.Keys(stored)) {
		words = append(words, key+"="+string(stored[key]))
	}
	return strings.Join(words, " ")
}

func wantContent(t *testing.T, store web.SessionStore, id, want string) {
	t.Helper()
	if got := content(t, store, id); got != want {
		t.Errorf("the session is %q, want %q", got, want)
	}
}

func TestOneServerConforms(t *testing.T) {
	t.Parallel()
	client := redistest.Start(t).Client()
	must(t, sessiontest.TestStore(t.Context(), redisstore.New(client, patient)))
	immortal, err := client.Eval(t.Context(), `
		local n = 0
		for _, key in ipairs(redis.call('KEYS', '*')) do
			if redis.call('PTTL', key) == -1 then n = n + 1 end
		end
		return n`, nil).Int()
	if immortal != 0 || err != nil {
		t.Errorf("%d keys never expire (%v)", immortal, err)
	}
}

func TestCluster(t *testing.T) {
	t.Parallel()
	nodes := redistest.StartCluster(t)
	client := redistest.Closing(t, redis.NewUniversalClient(&redis.UniversalOptions{Addrs: []string{nodes[0].Addr, nodes[1].Addr}}))
	must(t, sessiontest.TestStore(t.Context(), redisstore.New(client, patient)))
	for _, node := range nodes {
		if n, err := node.Client().DBSize(t.Context()).Result(); n == 0 {
			t.Errorf("the node %s has no keys (%v), want the sessions spread over all", node.Addr, err)
		}
	}
	t.Run("faults", func(t *testing.T) { testFaultsInAMove(t, client) })
	t.Run("a hung node takes only its own sessions along", func(t *testing.T) {
		store := redisstore.New(client, patient)
		var well, hung string
		for well == "" || hung == "" {
			id := rand.Text()
			must(t, store.CreateSession(t.Context(), id, values("a", "1"), time.Hour))
			node, err := client.(*redis.ClusterClient).MasterForKey(t.Context(), fmt.Sprintf("mvc:session:v1:%x", sha256.Sum256([]byte(id))))
			if must(t, err); node.Options().Addr == nodes[2].Addr {
				hung = id
			} else {
				well = id
			}
		}
		thaw := nodes[2].Freeze(t)
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if _, err := store.LoadSession(ctx, hung, time.Hour); err == nil {
			t.Error("a load from the hung node succeeded")
		}
		wantContent(t, store, well, "a=1")
		thaw()
		wantContent(t, store, hung, "a=1")
	})
}

func TestSentinel(t *testing.T) {
	t.Parallel()
	group := redistest.StartSentinel(t)
	client := redistest.Closing(t, redis.NewUniversalClient(&redis.UniversalOptions{Addrs: []string{group.Sentinel.Addr}, MasterName: redistest.MasterName}))
	store := redisstore.New(client, patient)
	must(t, store.CreateSession(t.Context(), "ada", values("a", "1"), time.Hour))

	group.FailOver()
	redistest.Eventually(t, "the new master", func() error {
		_, err := store.LoadSession(t.Context(), "ada", time.Hour)
		return err
	})
	wantContent(t, store, "ada", "a=1")
	must(t, sessiontest.TestStore(t.Context(), store))
}

// Instances of different releases share a Redis, so a change here needs a new version.
func TestStoredFormat(t *testing.T) {
	t.Parallel()
	client := redistest.Start(t).Client()
	store := redisstore.New(client, patient)
	const key = "mvc:session:v1:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // SHA-256 of abc
	wantRecord := func(want map[string]string, ttl time.Duration) {
		t.Helper()
		if got := client.HGetAll(t.Context(), key).Val(); !maps.Equal(got, want) {
			t.Errorf("the record is %v, want %v", got, want)
		}
		if got := client.PTTL(t.Context(), key).Val(); got > ttl || got < ttl/2 {
			t.Errorf("the record lives for %v, want %v", got, ttl)
		}
	}

	must(t, store.CreateSession(t.Context(), "old", values("user", `"ada"`, "cart", "[]", "never", "-"), time.Minute))
	_, err := store.UpdateSession(t.Context(), "old", "abc", values("cart", "-"), time.Hour)
	must(t, err)
	wantRecord(map[string]string{"state": "live", "v:user": `"ada"`}, time.Hour)
	must(t, store.DeleteSession(t.Context(), "abc"))
	wantRecord(map[string]string{"state": "ended"}, 5*time.Minute)
}

func TestPrefixesKeepApplicationsApart(t *testing.T) {
	t.Parallel()
	client := redistest.Start(t).Client()
	shop, admin := redisstore.New(client, patient, redisstore.Prefix("shop:")), redisstore.New(client, patient, redisstore.Prefix("admin:"))
	must(t, shop.CreateSession(t.Context(), "ada", values("a", "1"), time.Hour))
	wantContent(t, shop, "ada", "a=1")
	wantContent(t, admin, "ada", "none")
	if keys := client.Keys(t.Context(), "*").Val(); len(keys) != 1 || !strings.HasPrefix(keys[0], "shop:v1:") {
		t.Errorf("the keys are %q, want one under shop:v1:", keys)
	}
}

func TestAFullRedisStillLoadsAndSignsOut(t *testing.T) {
	t.Parallel()
	client := redistest.Start(t).Client()
	store := redisstore.New(client, patient)
	must(t, store.CreateSession(t.Context(), "ada", values("a", "1"), time.Hour))
	must(t, client.ConfigSet(t.Context(), "maxmemory", "1").Err())

	if _, err := store.UpdateSession(t.Context(), "ada", "new", nil, time.Hour); err == nil || !strings.Contains(err.Error(), "OOM") {
		t.Errorf("the move gave %v, want Redis's refusal", err)
	}
	wantContent(t, store, "ada", "a=1")
	must(t, store.DeleteSession(t.Context(), "ada"))
	wantContent(t, store, "ada", "none")
}

func TestMistakesStopStartUp(t *testing.T) {
	for name, c := range map[string]struct {
		store web.SessionStore
		want  string
	}{
		"nil":       {redisstore.New(nil), "the client is nil; pass one from redis.NewClient"},
		"typed nil": {redisstore.New((*redis.Client)(nil)), "the client is nil"},
		"timeout":   {redisstore.New(&stuck{}, nil, redisstore.Timeout(0)), "the Timeout is 0s; leave it out for 1s"},
	} {
		_, err := mvc.New(mvc.Config{}, &site{}, c.store)
		for _, want := range []string{"redisstore.New", "store_test.go:", c.want} {
			if !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %q in it", name, err, want)
			}
		}
		if err := c.store.DeleteSession(t.Context(), "ada"); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: using the store gave %v, want %q", name, err, c.want)
		}
	}
}

func TestNoOtherPackageLinksRedis(t *testing.T) {
	const module = "github.com/mvc/mvc"
	list := func(args ...string) []string {
		output, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output() //nolint:gosec // this module's packages
		must(t, err)
		return strings.Fields(string(output))
	}
	ofRedis := func(path string) bool {
		return strings.Contains(path, "/redis/") || strings.HasSuffix(path, "/redisstore")
	}
	public := slices.DeleteFunc(list(module+"/..."), func(path string) bool {
		return strings.HasSuffix(path, "/redisstore") || strings.Contains(path, "/internal/")
	})
	if !slices.Contains(public, module) || !slices.ContainsFunc(list("-deps", "-f", "{{if ne .Name `redisstore`}}{{.ImportPath}}{{end}}", "."), ofRedis) {
		t.Fatalf("go list does not show what this test looks for; the packages are %q", public)
	}
	for _, path := range list(append([]string{"-deps"}, public...)...) {
		if ofRedis(path) {
			t.Errorf("%s is linked without an import of redisstore", path)
		}
	}
}
