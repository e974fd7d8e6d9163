package cart

import "slices"

func without[T comparable](items []T, unwanted T) []T {
	return slices.DeleteFunc(items, func(item T) bool { return item == unwanted })
}

// union adds to items those of more that it lacks.
func union[T comparable](items []T, more ...T) []T {
	for _, item := range more {
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items
}

func valueOf[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}

func assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

func unknownKeys[V any](keys []string, known map[string]V) []string {
	if len(known) == 0 {
		return keys
	}
	var unknown []string
	for _, key := range keys {
		if _, found := known[key]; !found {
			unknown = append(unknown, key)
		}
	}
	return unknown
}
