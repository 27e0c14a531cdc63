package toolchain

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// maxErrors is how many of the compiler's errors a failed build shows.
const maxErrors = 25

var (
	buildStep     = regexp.MustCompile(`(\[ *\d+%\]) Building (?:.*\.dir/(.*)\.o|(the .*))`)
	compilerError = regexp.MustCompile(`\berror: |undefined reference|multiple definition`)
	scratchFolder = regexp.MustCompile(`\S*/source/(\./)?`)
)

// buildOutput passes on make's progress, and keeps the compiler's errors, which its
// notes would push out of the last lines.
type buildOutput struct {
	progress io.Writer
	rest     []byte
	errors   []string
}

func (o *buildOutput) Write(data []byte) (int, error) {
	lines := bytes.Split(append(o.rest, data...), []byte("\n"))
	o.rest = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		if step := buildStep.FindSubmatch(line); step != nil {
			fmt.Fprintf(o.progress, "%s %s%s\n", step[1], step[2], step[3])
		} else if len(o.errors) < maxErrors && compilerError.Match(line) {
			o.errors = append(o.errors, string(scratchFolder.ReplaceAll(line, nil)))
		}
	}
	return len(data), nil
}

func (o *buildOutput) explain(err error) error {
	if len(o.errors) == 0 {
		return err
	}
	return fmt.Errorf("%s\n  %s", firstLine(err), strings.Join(o.errors, "\n  "))
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
