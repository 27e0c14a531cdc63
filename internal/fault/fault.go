// Package fault tells mistakes in what the user gave us from other failures,
// because the two exit with different codes.
package fault

import (
	"errors"
	"fmt"
)

type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

// Inputf is fmt.Errorf for an error in a flag, a file or a setting.
func Inputf(format string, args ...any) error { return badInput{fmt.Errorf(format, args...)} }

// IsInput reports whether err wraps an error from Inputf.
func IsInput(err error) bool { return errors.As(err, &badInput{}) }
