package main

import "os"

func Example() {
	home, err := os.Getwd()
	check(err)
	dir, err := os.MkdirTemp("", "minimal-")
	check(err)
	check(os.Chdir(dir))

	main()

	check(os.Chdir(home))
	check(os.RemoveAll(dir))
	// Output: 2400 USD
}
