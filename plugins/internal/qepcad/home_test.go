package qepcad

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
)

func TestNoFileIsKeptWhileQEPCADComputes(t *testing.T) {
	testenv.Program(t, "qepcad")
	const endless = "[t]\n(a,b,c,d,e,x,y)\n5\n(E x)(E y)[x^5 + a x^2 y + b y^3 + c = 0 /\\ y^5 + d x y^2 + e x^4 + a b = 0 /\\ x y > c d].\nfinish\n"
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	long := time.Now().Add(-time.Hour)
	if err := os.Chtimes(temporary, long, long); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	ended := make(chan struct{})
	go func() { _, _ = run(ctx, "+N20000000", endless); close(ended) }()
	defer func() { cancel(); <-ended }()
	for {
		folder, err := os.Stat(temporary)
		left, _ := os.ReadDir(temporary)
		select {
		case <-ended:
			t.Fatal("the home was there until QEPCAD ended")
		case <-time.After(20 * time.Millisecond):
		}
		if used := err == nil && time.Since(folder.ModTime()) < time.Hour/2; used && len(left) == 0 {
			return
		}
	}
}
