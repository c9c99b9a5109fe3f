//go:build unix && !linux

package child

import "os/exec"

// startTied starts cmd. Here the guard alone ties it to this process.
func startTied(cmd *exec.Cmd) error { return cmd.Start() }
