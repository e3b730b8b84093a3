// Package atomicfile replaces files so that a reader sees all of the new one, or the old.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Write makes or replaces a file. As with [os.WriteFile], a new file gets the mode less the umask, and one that is
// there keeps its own.
func Write(path string, data []byte, mode fs.FileMode) error {
	old, err := os.Stat(path)
	replacing := err == nil
	if replacing {
		mode = old.Mode().Perm()
	}
	// The system applies the umask as it creates a file, which os.CreateTemp does with a mode of its own.
	name := filepath.Join(filepath.Dir(path), ".qn-"+rand.Text())
	temp, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = temp.Write(data)
	if replacing {
		err = errors.Join(err, temp.Chmod(mode))
	}
	err = errors.Join(err, temp.Sync(), temp.Close())
	if err == nil {
		err = os.Rename(name, path)
	}
	if err != nil {
		_ = os.Remove(name)
	}
	return err
}
