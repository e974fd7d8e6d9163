package httpapi

// NativeRoutes returns each route that a config serves, as "METHOD /pattern".
func NativeRoutes(config Config) []string {
	var names []string
	for _, route := range nativeRoutes(&config) {
		names = append(names, route.Method+" "+route.Path)
	}
	return names
}
