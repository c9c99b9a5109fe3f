package reports_test

import (
	"context"
	"log"
	"os"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports"
)

func ExampleWrite() {
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{"linear"}})
	if err != nil {
		log.Fatal(err)
	}
	defer checker.Close()
	report := checker.CheckFile(context.Background(), "dimer.crn", []byte("2 A <-> D\nA(0) = 5\nD(0) = 1"))
	if err := reports.Write(os.Stdout, report, reports.Text); err != nil {
		log.Print(err)
	}
	// Output:
	// dimer.crn
	// 2 variables, 2 parameters, 1 reaction · polynomial kinetics
	//
	// What is conserved?
	// ✓ 1 linear conservation law
	//   Constant: A + 2*D. The initial state fixes each total.
	//
	// Linear conservation laws
	//   ╭───────────┬───────╮
	//   │ Conserved │ Total │
	//   ├───────────┼───────┤
	//   │ A + 2*D   │ 7     │
	//   ╰───────────┴───────╯
}
