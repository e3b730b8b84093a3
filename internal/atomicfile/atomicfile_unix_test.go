//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func writeUnder(t *testing.T, umask int, path string, mode fs.FileMode) fs.FileMode {
	t.Helper()
	defer syscall.Umask(syscall.Umask(umask))
	if err := Write(path, []byte("text"), mode); err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	return info.Mode()
}

func TestANewFileObeysTheUmask(t *testing.T) {
	for umask, want := range map[int]fs.FileMode{0o077: 0o600, 0o027: 0o640, 0o022: 0o644, 0o002: 0o664} {
		got := writeUnder(t, umask, filepath.Join(t.TempDir(), "new"), 0o666)
		if got != want {
			t.Errorf("under the umask %03o the mode is %v, not %v", umask, got, want)
		}
	}
}

func TestAReplacedFileKeepsItsMode(t *testing.T) {
	for umask, want := range map[int]fs.FileMode{0o077: 0o664, 0: 0o600} {
		path := filepath.Join(t.TempDir(), "old")
		writeUnder(t, 0, path, want)
		got := writeUnder(t, umask, path, 0o666)
		if got != want {
			t.Errorf("under the umask %03o the mode %v became %v", umask, want, got)
		}
	}
}
