package world

import (
	"fmt"
	"os"
	"slices"
	"sync"

	"decider/internal/fault"
)

// memo keeps the few values that were used last. Runs that follow each other
// mostly share their inputs, so a few are enough.
type memo[T any] struct {
	size    int
	mu      sync.Mutex
	entries []*memoEntry[T] // least recently used first
}

type memoEntry[T any] struct {
	key   string
	value func() (T, error)
}

// get computes a key's value once, however many ask for it at the same time.
// An error is not kept.
func (m *memo[T]) get(key string, compute func() (T, error)) (T, error) {
	m.mu.Lock()
	entry := &memoEntry[T]{key, sync.OnceValues(compute)}
	if i := slices.IndexFunc(m.entries, func(e *memoEntry[T]) bool { return e.key == key }); i >= 0 {
		entry = m.entries[i]
		m.entries = slices.Delete(m.entries, i, i+1)
	} else if len(m.entries) == m.size {
		m.entries = slices.Delete(m.entries, 0, 1)
	}
	m.entries = append(m.entries, entry)
	m.mu.Unlock()

	value, err := entry.value()
	if err != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.entries = slices.DeleteFunc(m.entries, func(e *memoEntry[T]) bool { return e == entry })
	}
	return value, err
}

// getFile is get for a value read from a file, which may have been edited since.
func (m *memo[T]) getFile(path string, options any, read func() (T, error)) (T, error) {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return read() // which words the error
	}
	if !info.Mode().IsRegular() {
		var none T
		return none, fault.Inputf("%s is a pipe or a device, and is read more than once; save it as a file", path)
	}
	return m.get(fmt.Sprintf("%q %d %d %#v", path, info.Size(), info.ModTime().UnixNano(), options), read)
}
