package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/moiety-crn/moiety/pipeline"
)

func Example() {
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{"linear", "completeness"}, Solvers: []string{"none"}, Timeout: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	defer checker.Close()

	report := checker.CheckFile(context.Background(), "binding.crn", []byte("A + B <-> C"))
	if report.Error != "" {
		fmt.Println(report.Error)
		return
	}
	for _, law := range pipeline.Linear.Result(report).Laws {
		fmt.Println("conserved:", law.Expr)
	}
	fmt.Println(pipeline.Completeness.Result(report).Verdict)
	// Output:
	// conserved: A + C
	// conserved: B + C
	// complete
}
