// Package table is an immutable sorted map of strings that the garbage collector hardly sees: it holds a
// few pointers for each 256 entries. Start at [Table.With].
package table

import (
	"iter"
	"slices"
	"sort"
	"strings"
)

const chunkEntries = 256

// Entry is a key and its value.
type Entry struct{ Key, Value string }

// Table is safe for concurrent use. The zero value is empty.
type Table struct {
	chunks []chunk
	size   int
}

// chunk holds neighbouring entries, at least one. Entry i's key starts at bounds[2i], its value at bounds[2i+1].
type chunk struct {
	text   string
	bounds []int
	// first is the lowest key, kept here so that finding a chunk touches less memory.
	first string
}

func newChunk(entries []Entry) chunk {
	size := 0
	for _, e := range entries {
		size += len(e.Key) + len(e.Value)
	}
	var text strings.Builder
	text.Grow(size)
	bounds := make([]int, 1, 2*len(entries)+1)
	for _, e := range entries {
		text.WriteString(e.Key)
		text.WriteString(e.Value)
		bounds = append(bounds, text.Len()-len(e.Value), text.Len())
	}
	return chunk{text.String(), bounds, text.String()[:bounds[1]]}
}

func (c *chunk) len() int           { return len(c.bounds) / 2 }
func (c *chunk) key(i int) string   { return c.text[c.bounds[2*i]:c.bounds[2*i+1]] }
func (c *chunk) value(i int) string { return c.text[c.bounds[2*i+1]:c.bounds[2*i+2]] }

// Len returns the number of entries.
func (t Table) Len() int { return t.size }

// seek returns the chunk where key belongs, and the place in it of the first key that is not below it.
func (t Table) seek(key string) (at, entry int) {
	if t.size == 0 {
		return 0, 0
	}
	at = max(0, sort.Search(len(t.chunks), func(i int) bool { return t.chunks[i].first > key })-1)
	c := &t.chunks[at]
	return at, sort.Search(c.len(), func(i int) bool { return c.key(i) >= key })
}

// Get returns the value of a key, or "" if it has none.
func (t Table) Get(key string) string {
	at, i := t.seek(key)
	if t.size == 0 || i == t.chunks[at].len() || t.chunks[at].key(i) != key {
		return ""
	}
	return t.chunks[at].value(i)
}

// Scan yields, in bytewise order, the entries whose key starts with prefix.
func (t Table) Scan(prefix string) iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for at, i := t.seek(prefix); at < len(t.chunks); at, i = at+1, 0 {
			for c := &t.chunks[at]; i < c.len(); i++ {
				if !strings.HasPrefix(c.key(i), prefix) || !yield(c.key(i), c.value(i)) {
					return
				}
			}
		}
	}
}

// With returns a table with the changes made, which shares every chunk that they do not touch. An empty
// value deletes its key. No key may come twice. With sorts changes, and keeps none of its strings.
func (t Table) With(changes []Entry) Table {
	if len(changes) == 0 {
		return t
	}
	slices.SortFunc(changes, func(a, b Entry) int { return strings.Compare(a.Key, b.Key) })
	old := t.chunks
	if len(old) == 0 {
		old = []chunk{{}}
	}
	next := Table{chunks: make([]chunk, 0, len(old)+len(changes)/chunkEntries)}
	var merged []Entry
	for i, c := range old {
		mine := len(changes)
		if i+1 < len(old) {
			mine = sort.Search(mine, func(j int) bool { return changes[j].Key >= old[i+1].first })
		}
		if mine == 0 {
			next.add(c)
			continue
		}
		merged = c.merge(slices.Grow(merged[:0], mine+c.len()), changes[:mine])
		next.addEvenly(merged)
		changes = changes[mine:]
	}
	return next
}

func (t *Table) add(c chunk) {
	t.chunks = append(t.chunks, c)
	t.size += c.len()
}

// addEvenly splits entries into equal chunks, so that single inserts leave no trail of tiny ones.
func (t *Table) addEvenly(entries []Entry) {
	for left := (len(entries) + chunkEntries - 1) / chunkEntries; left > 0; left-- {
		n := len(entries) / left
		t.add(newChunk(entries[:n]))
		entries = entries[n:]
	}
}

func (c *chunk) merge(out, changes []Entry) []Entry {
	i := 0
	for _, change := range changes {
		for ; i < c.len() && c.key(i) <= change.Key; i++ {
			if c.key(i) != change.Key {
				out = append(out, Entry{c.key(i), c.value(i)})
			}
		}
		if change.Value != "" {
			out = append(out, change)
		}
	}
	for ; i < c.len(); i++ {
		out = append(out, Entry{c.key(i), c.value(i)})
	}
	return out
}
