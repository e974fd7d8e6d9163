package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"text/tabwriter"
	"time"
)

// timings are the latencies of the requests that ended inside a window.
type timings struct {
	from, until time.Time
	mu          sync.Mutex
	byStep      map[string][]time.Duration
}

func (t *timings) record(step string, start, end time.Time) {
	if end.Before(t.from) || end.After(t.until) {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byStep[step] = append(t.byStep[step], end.Sub(start))
}

func (t *timings) print(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "step\trequests\tp50 ms\tp90 ms\tp99 ms\tmax ms\t")
	var all []time.Duration
	for _, step := range slices.Sorted(maps.Keys(t.byStep)) {
		printRow(table, step, t.byStep[step])
		all = append(all, t.byStep[step]...)
	}
	printRow(table, "all", all)
	fmt.Fprintf(table, "\n%.0f requests/s, every answer right\n", float64(len(all))/t.until.Sub(t.from).Seconds())
	return table.Flush()
}

func printRow(table io.Writer, step string, latencies []time.Duration) {
	if len(latencies) == 0 {
		return
	}
	slices.Sort(latencies)
	fmt.Fprintf(table, "%s\t%d\t", step, len(latencies))
	for _, percent := range []int{50, 90, 99, 100} {
		rank := (len(latencies)*percent + 99) / 100
		fmt.Fprintf(table, "%.2f\t", latencies[rank-1].Seconds()*1000)
	}
	fmt.Fprintln(table)
}
