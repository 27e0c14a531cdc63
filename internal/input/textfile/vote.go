package textfile

// Matching returns how many of the values pass the test.
func Matching[T any](values []T, is func(T) bool) (n int) {
	for _, v := range values {
		if is(v) {
			n++
		}
	}
	return n
}

// Mostly reports whether more than half do, which is how readers guess a format.
func Mostly[T any](values []T, is func(T) bool) bool { return 2*Matching(values, is) > len(values) }
