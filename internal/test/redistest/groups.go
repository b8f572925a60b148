package redistest

import (
	"context"
	"fmt"
	"strings"
	"testing"
)

// StartCluster returns the three masters of a Cluster that serves all its slots.
func StartCluster(t testing.TB) []*Server {
	t.Helper()
	const slots, masters = 16384, 3
	nodes := make([]*Server, masters)
	for i := range nodes {
		// No node is to be given up on because the machine is busy.
		nodes[i] = start(t, "cluster-enabled yes\ncluster-node-timeout 120000")
		nodes[i].do("CLUSTER", "ADDSLOTSRANGE", i*slots/masters, (i+1)*slots/masters-1)
		nodes[i].do("CLUSTER", "SET-CONFIG-EPOCH", i+1)
		for _, other := range nodes[:i] {
			nodes[i].do("CLUSTER", "MEET", host, other.port, other.busPort)
		}
	}
	for _, node := range nodes {
		node.await("cluster_state:ok", "CLUSTER", "INFO")
	}
	return nodes
}

// MasterName is what the sentinel of a [Group] calls its master.
const MasterName = "sessions"

// Group is a master, its replica, and a sentinel that watches them.
type Group struct{ Master, Replica, Sentinel *Server }

// StartSentinel returns a group whose replica is in step. The sentinel starts no
// failover by itself, which on a busy machine would come by surprise.
func StartSentinel(t testing.TB) Group {
	t.Helper()
	g := Group{Master: start(t, "repl-diskless-sync-delay 0")}
	g.Replica = start(t, fmt.Sprintf("replicaof %s %d", host, g.Master.port))
	g.Replica.await("master_link_status:up", "INFO", "replication")
	const config = "sentinel monitor %[1]s %[2]s %[3]d 1\nsentinel down-after-milliseconds %[1]s 600000"
	g.Sentinel = start(t, fmt.Sprintf(config, MasterName, host, g.Master.port))
	return g
}

// FailOver lets the replica catch up, kills the master, and has the sentinel
// promote the replica.
func (g Group) FailOver() {
	g.Master.t.Helper()
	g.Master.do("SET", "redistest:last", "caught up")
	g.Replica.await("caught up", "GET", "redistest:last")
	g.Sentinel.await("slaves=1", "INFO", "sentinel")
	g.Master.Kill()
	g.Sentinel.do("SENTINEL", "FAILOVER", MasterName)
	g.Replica.await("role:master", "INFO", "replication")
}

// await sends a command until its reply contains want.
func (s *Server) await(want string, args ...any) {
	s.t.Helper()
	client := s.Client()
	Eventually(s.t, want, func() error {
		text, err := client.Do(context.Background(), args...).Text()
		if err == nil && !strings.Contains(text, want) {
			return fmt.Errorf("the reply is %q", text)
		}
		return err
	})
}
