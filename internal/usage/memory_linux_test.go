package usage

import (
	"bufio"
	"os/exec"
	"testing"
)

func TestTheMemoryOfAGrandchildCounts(t *testing.T) {
	const held = 30 << 20
	cmd := exec.Command("sh", "-c", `sh -c 'x=$(head -c 31457280 /dev/zero | tr "\0" x); echo ready; read y'; true`)
	stdin, _ := cmd.StdinPipe()
	stdout, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = bufio.NewReader(stdout).ReadString('\n')
	during := DescendantMemory()
	_, _ = stdin.Close(), cmd.Wait()
	if after := DescendantMemory(); during < held || after >= held {
		t.Errorf("%d bytes, and %d after its end", during, after)
	}
}
