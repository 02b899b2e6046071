package config

// IsSensitive reports whether the value of a setting is to be kept out of logs.
func IsSensitive(name string) bool {
	s := new(Config).table().find(name)
	return s != nil && s.is(sensitive)
}
