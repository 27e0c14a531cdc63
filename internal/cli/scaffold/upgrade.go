package scaffold

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"decider/internal/fault"
	"decider/internal/model"
)

// stampFile holds the copy's release and a digest of its files, which tells whether
// anyone has edited it. Release 0.1 wrote none.
const stampFile = "copy.sum"

func digest(files map[string][]byte) string {
	h := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if name != stampFile {
			fmt.Fprintf(h, "%s %d %s", name, len(files[name]), files[name])
		}
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

// Upgrade replaces the copy of Decider in the module at dir with source, and brings
// go.mod and go.sum in line. It changes no other file. A copy that may hold the user's
// edits is kept beside the new one.
func Upgrade(ctx context.Context, dir string, source fs.FS, out io.Writer) error {
	fresh, err := copyOf(source)
	if err != nil {
		return err
	}
	target := filepath.Join(dir, filepath.FromSlash(CopyDir))
	if _, err := os.Stat(filepath.Join(target, "go.mod")); err != nil {
		return fault.Inputf("%s has no %s; name a folder that `decider new` wrote", dir, CopyDir)
	}
	old, err := filesOf(os.DirFS(target), func(string) bool { return true })
	if err != nil {
		return err
	}
	if digest(old) == digest(fresh) {
		fmt.Fprintf(out, "%s is already the source of this program. To upgrade, run a later release's `decider upgrade`.\n", target)
		return nil
	}
	release, written, _ := strings.Cut(strings.TrimSpace(string(old[stampFile])), " ")
	if slices.Compare(numbers(release), numbers(model.Version)) > 0 {
		return fault.Inputf("%s is release %s, which is later than this program's %s", target, release, model.Version)
	}

	previous, err := swap(target, fresh)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s is now release %s.\n", target, model.Version)
	if written != digest(old) {
		fmt.Fprintf(out, "The earlier copy may hold edits of yours, so it is kept in %s. Delete it if it does not.\n", previous)
	} else if err := os.RemoveAll(previous); err != nil {
		return err
	}
	if err := updateRequirements(ctx, dir, fresh["go.sum"]); err != nil {
		return fmt.Errorf("go.mod is not up to date; run `go mod tidy` in %s: %w", dir, err)
	}
	return nil
}

func numbers(release string) (parts []int) {
	for part := range strings.SplitSeq(release, ".") {
		n, _ := strconv.Atoi(part)
		parts = append(parts, n)
	}
	return parts
}

// swap puts files in target's place, whole or not at all, and says where what stood there is now.
func swap(target string, files map[string][]byte) (previous string, err error) {
	scratch, err := os.MkdirTemp(filepath.Dir(target), path.Base(CopyDir)+"-before-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	draft, previous := filepath.Join(scratch, "new"), scratch+".old"
	if err := writeFiles(draft, files); err != nil {
		return "", err
	}
	if err := os.Rename(target, previous); err != nil {
		return "", err
	}
	if err := os.Rename(draft, target); err != nil {
		return "", errors.Join(err, os.Rename(previous, target))
	}
	return previous, nil
}

// updateRequirements leaves the choice of versions to Go, which keeps the user's own.
func updateRequirements(ctx context.Context, dir string, sums []byte) error {
	name := filepath.Join(dir, "go.sum")
	theirs, err := os.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	lines := strings.FieldsFunc(string(theirs)+"\n"+string(sums), func(r rune) bool { return r == '\n' || r == '\r' })
	slices.Sort(lines)
	if err := os.WriteFile(name, []byte(strings.Join(slices.Compact(lines), "\n")+"\n"), 0o666); err != nil {
		return err
	}
	var messages bytes.Buffer
	list := exec.CommandContext(ctx, "go", "list", "-mod=mod", "-deps", "-test", "./...")
	list.Dir, list.Stderr, list.Env = dir, &messages, append(os.Environ(), "GOWORK=off")
	if err := list.Run(); err != nil {
		return fmt.Errorf("%w\n%s", err, bytes.TrimSpace(messages.Bytes()))
	}
	return nil
}
