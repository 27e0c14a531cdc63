package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"decider/internal/fault"
	"decider/internal/input/experiment"
)

// Fingerprinter tells runs whose results may differ. It reads each file once. The
// zero value is ready, and it is safe for concurrent use.
type Fingerprinter struct {
	mu    sync.Mutex
	files map[string]hashedFile
}

type hashedFile struct {
	hash string
	info fs.FileInfo
}

// Of hashes the run, the contents of its input files, the running executable,
// which holds the strategies' code, and engine: all else that the caller knows to
// matter. It fails if an input file has changed since it was first read.
func (f *Fingerprinter) Of(run experiment.Run, engine ...any) (string, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	executable, err := Executable()
	if err != nil {
		return "", err
	}
	var hashes []string
	for _, path := range append([]string{executable}, run.Inputs()...) {
		hash, err := f.tree(path)
		if err != nil {
			return "", err
		}
		hashes = append(hashes, hash)
	}
	return hashOf(run, hashes, engine), nil
}

// Executable returns a path from which the running program can be read.
func Executable() (string, error) {
	if runtime.GOOS == "linux" {
		// This stays the running code even after a rebuild replaces the file.
		return "/proc/self/exe", nil
	}
	return os.Executable()
}

// File hashes one file, and fails as Of does.
func (f *Fingerprinter) File(path string) (string, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.file(path)
}

// match reports whether the files still have these hashes.
func (f *Fingerprinter) match(hashes map[string]string) bool {
	for path, want := range hashes {
		hasher := f.File
		if strings.HasSuffix(path, listingMark) {
			hasher = listNow
		}
		if hash, err := hasher(path); err != nil || hash != want {
			return false
		}
	}
	return true
}

// listingMark ends the path of a folder in a record's Read.
const listingMark = "/"

// Listing returns the entry of a record's Read for a folder that held these names, in order.
func Listing(dir string, names []string) (path, hash string) {
	return strings.TrimSuffix(dir, listingMark) + listingMark, hashOf(strings.Join(names, "/"))
}

func listNow(dir string) (string, error) {
	listed, err := os.ReadDir(dir)
	var names []string
	for _, item := range listed {
		names = append(names, item.Name())
	}
	_, hash := Listing(dir, names)
	return hash, err
}

// tree hashes a file, or the names and contents of all that a folder holds.
func (f *Fingerprinter) tree(path string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return f.file(path)
	}
	hashes := map[string]string{}
	err := fs.WalkDir(os.DirFS(path), ".", func(name string, _ fs.DirEntry, err error) error {
		file := filepath.Join(path, name)
		if info, gone := os.Stat(file); err == nil && gone == nil && info.Mode().IsRegular() {
			hashes[name], err = f.file(file)
		}
		return err
	})
	return hashOf(hashes), err
}

func (f *Fingerprinter) file(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", fault.Inputf("%w", err)
	}
	if !info.Mode().IsRegular() {
		return "", fault.Inputf("%s is not a plain file, and every run must read it afresh", path)
	}
	known, ok := f.files[path]
	if ok && known.info.Size() == info.Size() && known.info.ModTime().Equal(info.ModTime()) {
		return known.hash, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", fault.Inputf("%w", err)
	}
	defer func() { _ = file.Close() }()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return "", err
	}
	hash := hex.EncodeToString(sum.Sum(nil))
	if ok && hash != known.hash {
		return "", fmt.Errorf("%s changed while the experiment was running", path)
	}
	if f.files == nil {
		f.files = map[string]hashedFile{}
	}
	f.files[path] = hashedFile{hash, info}
	return hash, nil
}

// hashOf goes through JSON, so that a value hashes the same after being stored.
func hashOf(values ...any) string {
	data, err := json.Marshal(values)
	if err != nil {
		data = fmt.Appendf(nil, "%v", values)
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
