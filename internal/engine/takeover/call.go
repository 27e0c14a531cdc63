package takeover

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/engine/toolchain"
)

// secondSimulation is what the helper says in place of simulating.
const secondSimulation = "the command starts a second simulation, but Decider takes one from each command. " +
	"To run several, make the scenario a study, or start them beside `decider serve` with the environment of `decider env`"

// call is a program that is about to start.
type call struct {
	program, dir string
	env          []string
}

// Prepare does for a command what its call would, if the command is the program itself.
// So compiling and refusals come before any run.
func Prepare(ctx context.Context, command string, o Options) error {
	path, err := exec.LookPath(command)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return nil //nolint:nilerr // starting it says this better
	}
	dir, _ := os.Getwd()
	return (&call{program: path, dir: dir, env: os.Environ()}).admit(ctx, o, false)
}

// admit changes the environment to the one that the program has to start again with.
func (c *call) admit(ctx context.Context, o Options, second bool) error {
	auditors := c.get("LD_AUDIT")
	c.set("LD_AUDIT", otherAuditors(auditors))
	p := toolchain.ReadProgram(c.program)
	if p.Needs == "" {
		return p.Check()
	}
	named := cmp.Or(o.NdnSIM, c.get("DECIDER_NDNSIM"), os.Getenv("DECIDER_NDNSIM"))
	around := toolchain.Surroundings{Dir: c.dir, LibraryPath: c.get("LD_LIBRARY_PATH"), NdnSIM: named}
	library, untold, err := p.Library(ctx, around)
	if err != nil {
		return err
	}
	if untold {
		c.set("LD_LIBRARY_PATH", prepend(filepath.Dir(library), around.LibraryPath))
	}
	if p.Installs || p.HasHelper {
		o.warnOf(linkedBuild(p, library))
	}
	if p.Installs {
		return nil
	}
	// The helper puts these two back.
	c.set("DECIDER_OUTER_LD_AUDIT", auditors)
	c.set("DECIDER_OUTER_LD_PRELOAD", c.get("LD_PRELOAD"))
	c.set("DECIDER_TAKE_OVER", "yes")
	if second {
		c.set("DECIDER_TAKE_OVER", secondSimulation)
	}
	if p.HasHelper {
		return nil
	}
	found, err := p.NdnSIM(library)
	if err != nil {
		return err
	}
	build, err := found.Prepare(ctx, o.Progress)
	if err != nil {
		return err
	}
	o.warnOf(build)
	c.preload(build.Helper())
	if p.Sanitizer != "" {
		c.preload(p.Sanitizer)
	}
	return nil
}

// linkedBuild returns the build that a program with our helper has most likely been linked
// with. It compiles nothing, so that may not exist.
func linkedBuild(p toolchain.Program, library string) (build toolchain.Build) {
	if found, err := p.NdnSIM(library); err == nil {
		build, _ = found.Locate()
	}
	return build
}

func (o Options) warnOf(build toolchain.Build) {
	if o.Warn == nil || build.Dir == "" {
		return
	}
	for _, warning := range build.Findings().Warnings {
		o.Warn(warning)
	}
}

func (c *call) preload(library string) {
	// A space separates the names in LD_PRELOAD, but not the folders in LD_LIBRARY_PATH.
	if strings.Contains(library, " ") {
		c.set("LD_LIBRARY_PATH", prepend(filepath.Dir(library), c.get("LD_LIBRARY_PATH")))
		library = filepath.Base(library)
	}
	c.set("LD_PRELOAD", prepend(library, c.get("LD_PRELOAD")))
}

func (c *call) get(name string) string {
	for _, variable := range c.env {
		if value, found := strings.CutPrefix(variable, name+"="); found {
			return value
		}
	}
	return ""
}

// set removes the variable if the value is empty.
func (c *call) set(name, value string) {
	c.env = slices.DeleteFunc(c.env, func(variable string) bool { return strings.HasPrefix(variable, name+"=") })
	if value != "" {
		c.env = append(c.env, name+"="+value)
	}
}

// prepend leaves no empty entry in the list, which would stand for the current folder.
func prepend(entry, list string) string {
	if list == "" {
		return entry
	}
	return entry + ":" + list
}

func otherAuditors(list string) string {
	isOurs := func(path string) bool { return strings.HasPrefix(filepath.Base(path), "libdecider-enter-") }
	return strings.Join(slices.DeleteFunc(strings.Split(list, ":"), isOurs), ":")
}
