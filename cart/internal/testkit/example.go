package testkit

import (
	"log"
	"os"
	"path/filepath"
)

// Must returns the value of a call in an example, which must not fail.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check stops an example at an error.
func Check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// TempSQLite returns the URL of a new SQLite file for an example, and a function that removes it.
func TempSQLite() (url string, remove func()) {
	dir := Must(os.MkdirTemp("", "cartwright"))
	return "sqlite:" + filepath.Join(dir, "cart.db"), func() { Check(os.RemoveAll(dir)) }
}
