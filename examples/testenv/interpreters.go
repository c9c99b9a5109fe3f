package testenv

import (
	"os/exec"
	"testing"
)

// Python returns a Python that can import a module. Debian's modules are often
// seen only by Debian's own interpreter, which need not be the first on PATH.
func Python(t testing.TB, module string) string {
	t.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import "+module).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with the module "+module)
	return ""
}

// R returns an Rscript that can load a package.
func R(t testing.TB, library string) string {
	t.Helper()
	if exec.Command("Rscript", "-e", "library("+library+")").Run() != nil {
		Missing(t, "R with the package "+library)
	}
	return "Rscript"
}
