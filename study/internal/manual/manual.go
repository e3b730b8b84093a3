// Package manual writes a study's table into the manual.
package manual

import (
	"fmt"
	"os"
	"strings"
)

// Replace puts a text between the marks of one name in a page. The path is from the root of the project.
func Replace(path, name, text string) error {
	start := fmt.Sprintf("<!-- %s: written by make study -->\n", name)
	end := fmt.Sprintf("<!-- end of %s -->\n", name)
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(page), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has no marks to put %s between", path, name)
	}
	return os.WriteFile(path, []byte(before+start+text+end+after), 0o644)
}
