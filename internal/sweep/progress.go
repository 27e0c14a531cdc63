package sweep

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"decider/internal/output/results"
)

// quietFor is the least time between two lines of progress in a log.
const quietFor = 10 * time.Second

// progress owns standard error while runs go on: a bar on a terminal, and an
// occasional line elsewhere. It is safe for concurrent use.
type progress struct {
	mu          sync.Mutex
	out         io.Writer
	bar         *progressbar.ProgressBar // nil off a terminal
	done, total int
	lastLine    time.Time
	warned      map[string]bool
}

func newProgress(out io.Writer) *progress { return &progress{out: out, warned: map[string]bool{}} }

func (p *progress) start(total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total, p.lastLine = total, time.Now()
	if file, ok := p.out.(*os.File); ok && total > 0 && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription("runs"), progressbar.OptionSetWidth(30),
			progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
	}
}

// step counts a run that has ended. Here and below, a bar that cannot be drawn is
// no reason to stop.
func (p *progress) step() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done++
	if p.bar != nil {
		_ = p.bar.Add(1)
	} else if time.Since(p.lastLine) >= quietFor {
		p.lastLine = time.Now()
		fmt.Fprintf(p.out, "%d of %d runs done\n", p.done, p.total)
	}
}

func (p *progress) finish() {
	p.aside(func() { p.bar = nil })
}

// aside takes the bar off the screen while write runs.
func (p *progress) aside(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	write()
	if p.bar != nil && p.done < p.total {
		fmt.Fprint(p.out, p.bar.String())
	}
}

func (p *progress) say(message string) {
	p.aside(func() { fmt.Fprintln(p.out, message) })
}

// Warn shows each warning once.
func (p *progress) Warn(message string) {
	p.aside(func() {
		if p.warned[message] || len(p.warned) > results.MaxWarnings {
			return
		}
		p.warned[message] = true
		if len(p.warned) > results.MaxWarnings {
			message = "there are more warnings, which are not shown"
		}
		fmt.Fprintln(p.out, "warning:", message)
	})
}
