//go:build unix

package crashtest_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

var (
	kills   = flag.Int("kills", 10, "how often to kill a replica, on each database")
	crashes = flag.Int("crashes", 2, "how often to crash PostgreSQL")
)

const partiesPerRound = 2

func TestAnsweredWritesSurviveKillsAndCrashes(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, db *database) {
		f := startFleet(t, db)
		faults := slices.Repeat([]func(replica int){f.kill}, *kills)
		if db.cluster != nil {
			faults = append(faults, slices.Repeat([]func(int){func(int) { db.cluster.crash() }}, *crashes)...)
		}
		rand.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		parties := stockShop(t, db, partiesPerRound*len(faults))

		for i, fault := range faults {
			f.round(parties[i*partiesPerRound:][:partiesPerRound], fault)
		}
		t.Logf("%d kills and %d database crashes among %d shoppers: %d requests answered, %d attempts cut off, %d got 503, at least %d retries found their change made",
			*kills, len(faults)-*kills, len(parties)*partySize, f.answered.Load(), f.cutOff.Load(), f.unavailable.Load(), f.alreadyMade.Load())
		assert.Positive(t, f.cutOff.Load()+f.unavailable.Load(), "no fault met a request")

		// What is audited comes from the disk, through processes that saw none of it.
		for replica := range replicas {
			f.kill(replica)
		}
		f.auditCarts(parties)
		f.auditStock(parties)
		f.auditEvents(parties)
	})
}

func stockShop(t *testing.T, db *database, partyCount int) []*party {
	parties := make([]*party, partyCount)
	for i := range parties {
		parties[i] = &party{name: fmt.Sprint("LAST", i)}
	}
	file, err := json.Marshal(shopFile(parties))
	require.NoError(t, err)
	db.cartd(string(file), "import", "-").succeed()
	return parties
}

// round lets the parties shop, and strikes at a random request. Counting requests instead of time puts the
// fault inside the load on a machine of any speed.
func (f *fleet) round(parties []*party, fault func(replica int)) {
	f.lightFuse(1 + rand.N(len(parties)*partyRequests))
	shopping, ctx := errgroup.WithContext(f.t.Context())
	for _, p := range parties {
		shopping.Go(func() error { return p.shop(ctx, f) })
	}
	done := make(chan error, 1)
	go func() { done <- shopping.Wait() }()
	select {
	case replica := <-f.blown:
		fault(replica)
		require.NoError(f.t, <-done)
	case err := <-done:
		require.NoError(f.t, err)
		require.Len(f.t, f.blown, 1, "the round had too few orders")
		fault(<-f.blown)
	}
}
